"""A sweep: J against the first swept option, with a curve for each value of the next and panels for the rest.

The graph counts as the last of the swept options. Only what varies among the rows takes part.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from noisy_consensus.plots import bounds, style
from noisy_consensus.plots.style import Rows
from noisy_consensus.support.errors import InputError
from noisy_consensus.sweeping.settings import as_text

NAMES = {  # an option's name on an axis, and its symbol
    "activation": (style.ACTIVATION, "$p$"),
    "gain": ("Gain $k$", "$k$"),
    "step": (r"Step $\varepsilon$", r"$\varepsilon$"),
    "noise_variance": (r"Noise variance $\sigma^2$", r"$\sigma^2$"),
    "link_probability": ("Link probability $q$", "$q$"),
    "persistence": (r"Persistence $\rho$", r"$\rho$"),
}
POSITION = "position"
"""The column that is added for a row's place along the x-axis."""
MOST_PANELS = 24
MOST_CURVES = 60
WIDE = 30
"""An axis is logarithmic if its largest value is at least this many times its least."""
LONGEST_LABEL = 32
LINE_LENGTH = 125
"""About so many characters fit across the figure."""


def draw(rows: Rows, swept: Sequence[str], common: Sequence[str], paths: list[Path]) -> Figure:
    """Draw rows that have the columns of `sweeping.table.in_numbers`. ``common`` is stated above them."""
    varying = [name for name in (*swept, "graph") if len(_values(rows, name)) > 1] or ["graph"]
    x = next((name for name in varying if _is_number(rows[0][name])), varying[0])
    others = [name for name in varying if name != x]
    by_curve, by_panel = others[0] if others else None, others[1:]
    panels: dict[str, list[Mapping[str, Any]]] = {}
    for row in _positioned(rows, x):
        panels.setdefault(", ".join(_label(name, row[name]) for name in by_panel), []).append(row)
    curves = _values(rows, by_curve) if by_curve else []
    if len(panels) > MOST_PANELS or len(curves) > MOST_CURVES:
        raise InputError(
            f"a plot holds {MOST_PANELS} panels of {MOST_CURVES} curves, and this sweep needs {len(panels)} "
            f"of {len(curves)}",
            advice="plot fewer graphs or values at a time",
        )

    labels = [_label(by_curve, value) for value in curves] if by_curve else []
    legend_columns = _legend_columns(labels)
    columns = 2 if len(panels) in (2, 4) else min(len(panels), 3)
    lines = math.ceil(len(panels) / columns)
    height = 0.5 + 0.75 * lines + 0.06 * math.ceil(len(labels) / legend_columns)
    with style.figure(paths, height=height) as figure:
        if by_curve is None:
            used = _one_curve(figure, panels[""], joined=_is_number(rows[0][x]))
        else:
            looks = dict(zip(curves, _looks(labels), strict=True))
            used = _panels(figure, (lines, columns), list(panels))
            for axes, members in zip(used, panels.values(), strict=True):
                for value, points in style.groups(members, by_curve).items():
                    _curve(axes, points, looks[value], joined=_is_number(rows[0][x]))
            keys = [*(Line2D([], [], **look) for look in looks.values()), *_explanations(rows)]
            figure.legend(handles=keys, loc="outside lower center", ncols=legend_columns)
            _index_axis(used[0], rows)
        for axes in used:
            _x_axis(axes, x, _values(rows, x))
        _heading(figure, rows, [name for name in ("graph", *swept) if name not in varying], common)
    return figure


def _values(rows: Rows, name: str) -> list[Any]:
    return list(dict.fromkeys(row[name] for row in rows))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _text(value: object) -> str:
    """Return a value as text that Matplotlib shows as it is. A long path keeps its end."""
    text = as_text(value)
    text = text if len(text) <= LONGEST_LABEL else "…" + text[1 - LONGEST_LABEL :]
    return text.replace("$", r"\$")


def _label(name: str, value: object) -> str:
    if name == "graph":
        return _text(value)
    symbol = NAMES[name][1] if name in NAMES else name.replace("_", " ")
    return f"{symbol} = {_text(value)}"


def _positioned(rows: Rows, x: str) -> Rows:
    """Return the rows in their order along the x-axis. What is not a number stands at 0, 1, 2 and so on."""
    place = {value: value if _is_number(value) else count for count, value in enumerate(_values(rows, x))}
    return sorted(({**row, POSITION: place[row[x]]} for row in rows), key=lambda row: row[POSITION])


def _with_gaps(rows: Rows) -> Rows:
    """Put NaN where a row lacks a number that others have, so that no curve bridges a row that failed."""
    drawn = ("exact", "estimate", *bounds.SIDES, *(f"{side}_error" for side in bounds.SIDES))
    partial = [name for name in drawn if any(row[name] is not None for row in rows)]
    return [{**row, **{name: math.nan for name in partial if row[name] is None}} for row in rows]


def _one_curve(figure: Figure, rows: Rows, joined: bool) -> list[Axes]:
    """As in the paper: (a) J and its bounds, and (b) their relative errors, if these are known."""
    has_errors = any(row["lower_error"] is not None for row in rows)
    panels = list(figure.subplots(1, 2 if has_errors else 1, squeeze=False)[0])
    bounds.index_and_bounds(panels[0], _with_gaps(rows), POSITION)
    bounds.estimates(panels[0], rows, POSITION)
    _index_axis(panels[0], rows)
    if has_errors:
        style.title(panels[0], 0, "The index and its bounds")
        bounds.errors(panels[1], _with_gaps(rows), POSITION)
    if not joined:
        for axes in panels:
            for line in axes.lines:
                line.set(linestyle="", markevery=None)
    # Within a panel, the legend's markers could pass for points.
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return panels


def _panels(figure: Figure, shape: tuple[int, int], titles: list[str]) -> list[Axes]:
    """Return a panel for each title. All share both axes."""
    grid = list(figure.subplots(*shape, sharex=True, sharey=True, squeeze=False).flat)
    for unused in grid[len(titles) :]:
        unused.remove()
    for index, (axes, title) in enumerate(zip(grid, titles, strict=False)):
        axes.tick_params(labelbottom=True)
        if title:
            is_long = len(title) > LINE_LENGTH / shape[1] - 10
            style.title(axes, index, title.replace(", ", ",\n") if is_long else title)
        if index % shape[1] == 0:
            axes.set_ylabel(style.INDEX)
    return grid[: len(titles)]


def _looks(labels: list[str]) -> list[dict[str, Any]]:
    """Return a look for each curve: the style's own while they last, and else colours from a scale."""
    cycle = list(mpl.rcParams["axes.prop_cycle"])
    looks = [cycle[count % len(cycle)] | {"label": label} for count, label in enumerate(labels)]
    if len(looks) > len(cycle):
        colours = mpl.colormaps["viridis"](np.linspace(0, 0.9, len(looks)))
        looks = [look | {"color": colour} for look, colour in zip(looks, colours, strict=True)]
    return looks


def _curve(axes: Axes, rows: Rows, look: Mapping[str, Any], joined: bool) -> None:
    """Draw J, or its estimate with the interval, inside a band from the lower to the upper bound."""
    place = style.column(rows, POSITION)
    exact, estimate, lower, upper, low, high = (
        np.array([row[name] for row in rows], dtype=float)
        for name in ("exact", "estimate", "lower", "upper", "estimate_low", "estimate_high")
    )
    how = {**look} if joined else {**look, "linestyle": ""}
    index = np.where(np.isnan(exact), estimate, exact)
    if np.isnan(index).all():  # the bounds alone
        axes.plot(place, lower, **how)
        axes.plot(place, upper, **how)
    else:
        axes.plot(place, index, **how)
    if joined:
        axes.fill_between(place, lower, upper, color=look["color"], alpha=0.15, linewidth=0)
    else:
        axes.vlines(place, lower, upper, color=look["color"], alpha=0.15, linewidth=8, linestyle="-")
    if not np.isnan(estimate).all():
        axes.errorbar(
            place,
            estimate,
            (abs(estimate - low), abs(high - estimate)),
            fmt="none",
            color=look["color"],
            capsize=2,
        )
        bounds.mark_unsettled(axes, rows, POSITION)


def _explanations(rows: Rows) -> list[Patch | Line2D]:
    """Return the legend's entries for the band and the error bars, where there are any."""
    keys: list[Patch | Line2D] = []
    if any(row["upper"] is not None for row in rows):
        keys.append(Patch(color="0.85", label="Between the bounds"))
    if any(row["estimate"] is not None for row in rows):
        keys.append(
            Line2D(
                [], [], color="0.2", linestyle="", marker="|", markersize=9, label="Estimate's 99% interval"
            )
        )
    return keys


def _legend_columns(labels: list[str]) -> int:
    widest = max(len(label) for label in [*labels, "Between the bounds"]) + 10  # with its sample of the line
    return max(1, min(5, LINE_LENGTH // widest))


def _index_axis(axes: Axes, rows: Rows) -> None:
    """Make the y-axis logarithmic, unless it must show a zero."""
    if all(row[name] != 0 for row in rows for name in ("exact", "estimate", "lower", "estimate_low")):
        axes.set_yscale("log")
        style.plain_log_ticks(axes.yaxis)


def _x_axis(axes: Axes, name: str, values: list[Any]) -> None:
    """Label the x-axis, and let it reach every value, also those at which no row could be computed."""
    axes.set_xlabel(NAMES[name][0] if name in NAMES else name.replace("_", " ").capitalize())
    if not _is_number(values[0]):
        texts = [_text(value) for value in values]
        slanted: dict[str, Any] = {"rotation": 40, "ha": "right"} if sum(map(len, texts)) > 30 else {}
        axes.set_xticks(range(len(values)), texts, **slanted)
        axes.set_xlim(-0.5, len(values) - 0.5)
        return
    low, high = min(values), max(values)
    if low > 0 and high >= WIDE * low and np.median(values) < (low + high) / 4:  # and not evenly spaced
        axes.set_xscale("log")
        margin = (high / low) ** 0.05
        axes.set_xlim(low / margin, high * margin)
        style.plain_log_ticks(axes.xaxis)
    else:
        margin = 0.05 * (high - low)
        axes.set_xlim(low - margin, high + margin)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=isinstance(low, int), steps=[1, 2, 5, 10]))


def _heading(figure: Figure, rows: Rows, constant: list[str], common: Sequence[str]) -> None:
    """State what all rows share, and how many are missing."""
    stated = [_label(name, rows[0][name]) for name in constant if name not in NAMES]  # `common` has those
    stated += [text.replace("$", r"\$") for text in common]
    if all(row["exact"] is None and row["estimate"] is None for row in rows):
        stated.append("the bounds alone")
    if failed := sum(bool(row.get("error")) for row in rows):
        stated.append(f"{failed} of {len(rows)} rows could not be computed")
    figure.suptitle(textwrap.fill(";  ".join(stated), LINE_LENGTH), size="medium", color="0.25")
