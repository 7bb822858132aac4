"""J against the persistence."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows


def persistence(rows: Rows, paths: list[Path]) -> None:
    """Above, J as a multiple of the paper's, exact and estimated. Below, each estimate between its bounds."""
    methods = style.groups(rows, "method")
    families = style.groups(methods["simulated"], "family")
    with style.figure(paths, height=2.4) as figure:
        panels = figure.subplots(1 + math.ceil(len(families) / 2), 2).ravel()
        panels[1].sharey(panels[0])
        for index, (method, part) in enumerate(methods.items()):
            axes = panels[index]
            for family, members in style.groups(part, "family").items():
                _curve(axes, members, "ratio", style.look(family))
            axes.axhline(1, color="0.3", linewidth=0.6, linestyle="-", marker="")
            axes.set_ylabel(r"$J(\rho)\,/\,J(0)$")
            axes.legend(loc="upper left")
            how = "Exact" if method == "exact" else "Estimated"
            style.title(axes, index, f"{how}, $N$ = {part[0]['nodes']}, $p$ = {part[0]['activation']:g}")
        for index, (family, members) in enumerate(families.items(), start=2):
            axes, nodes = panels[index], members[0]["nodes"]
            style.curve(axes, members, "persistence", "upper", style.look("upper"), label="Upper bound")
            _curve(
                axes,
                members,
                "index",
                style.look("exact") | {"label": "Estimated $J$, with its 99% interval"},
            )
            style.curve(axes, members, "persistence", "lower", style.look("lower"))
            axes.set_ylabel(style.INDEX)
            size = f"{math.isqrt(nodes)} × {math.isqrt(nodes)}" if family == "grid2d" else f"$N$ = {nodes}"
            style.title(axes, index, f"{style.LABELS[family]}, {size}")
        for axes in panels:
            axes.set_xlabel(r"Persistence $\rho$")
        figure.legend(*panels[2].get_legend_handles_labels(), loc="outside lower center", ncols=3)


def _curve(axes: Axes, rows: Rows, name: str, look: Mapping[str, Any]) -> None:
    """One column against ρ, with its interval if it is estimated."""
    estimated = rows[0]["method"] != "exact"
    style.curve(axes, rows, "persistence", name, look, markevery=1 if estimated else 2)
    if estimated:
        low, high = (style.column(rows, f"{name}_{end}") for end in ("low", "high"))
        x = style.column(rows, "persistence")
        axes.errorbar(x, (low + high) / 2, (high - low) / 2, fmt="none", color=look["color"], capsize=2)
    for row in rows:
        if not row["settled"]:
            axes.annotate(" not settled", (row["persistence"], row[name]), size="x-small")
