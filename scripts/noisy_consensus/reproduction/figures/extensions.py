"""The figures that go beyond the paper."""

from pathlib import Path

import numpy as np

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows

FAILURES = {"nodes": "Nodes fail", "links": "Links fail", "fixed": "A fixed number active"}


def failures(rows: Rows, paths: list[Path], gain: float, noise_variance: float) -> None:
    """J against the probability that a link is on, for three models; below, on one scale, the excess."""
    with style.figure(paths, height=1.75) as figure:
        style.state_settings(figure, gain=gain, noise_variance=noise_variance)
        families = style.groups(rows, "family")
        panels = figure.subplots(2, len(families), sharex=True)
        for index, (family, members) in enumerate(families.items()):
            values, ratios = panels[:, index]
            for turn, (model, part) in enumerate(style.groups(members, "model").items()):
                look = style.variant(family, turn, FAILURES[model]) | {"markevery": (turn, 3)}
                style.curve(values, part, "link_on", "exact", look)
                style.curve(ratios, part, "link_on", "ratio", look)
            values.set_yscale("log")
            style.plain_log_ticks(values.yaxis)
            ratios.set_xlabel("Probability that a link is on")
            style.title(values, index, f"{style.LABELS[family]}, $N$ = {members[0]['nodes']}")
            excess = np.format_float_positional(
                100 * (style.column(members, "ratio").max() - 1), 3, fractional=False, trim="-"
            )
            style.title(ratios, index + len(families), f"Excess: up to {excess}%")
            if index:
                ratios.sharey(panels[1, 0])
        panels[1, 0].autoscale(axis="y")
        panels[1, 0].yaxis.set_major_formatter(lambda ratio, _: f"{round(100 * (ratio - 1), 10):g}%")
        panels[0, 0].set_ylabel(style.INDEX)
        panels[1, 0].set_ylabel("Excess of $J$ over failing links")
        style.neutral_legend(figure, values)


def gain(rows: Rows, paths: list[Path], noise_variance: float) -> None:
    """J against the gain for several p, with each minimum marked; below, magnified near the step limit."""
    mark = {"linestyle": "", "marker": "*", "markersize": 7, "color": "black", "label": "Minimum"}
    with style.figure(paths, height=1.75) as figure:
        style.state_settings(figure, noise_variance=noise_variance)
        families = style.groups(rows, "family")
        panels = figure.subplots(2, len(families))
        for index, (family, members) in enumerate(families.items()):
            whole, magnified = panels[:, index]
            best = [row for row in members if row["best"]]
            # A curve that is lowest at its last point shows only where the search ended.
            minima = [row for row in best if row["gain"] < style.column(members, "gain").max()]
            for axes in (whole, magnified):
                for turn, (p, part) in enumerate(style.groups(members, "activation").items()):
                    style.curve(
                        axes, part, "gain", "exact", style.variant(family, turn, f"$p$ = {p:g}"), marker=""
                    )
                style.curve(axes, minima, "gain", "exact", mark)
                axes.set(xlabel="Gain $k$", ylabel=style.INDEX if index == 0 else "")
            least = sorted(row["exact"] for row in best)
            whole.set(yscale="log", ylim=(0.85 * least[0], 2.5 * least[-1]))
            style.plain_log_ticks(whole.yaxis)
            magnified.set(xlim=(0.84, 1.01), ylim=(0.98 * least[0], 1.06 * least[-2]))
            style.title(whole, index, f"{style.LABELS[family]}, $N$ = {members[0]['nodes']}")
            style.title(magnified, index + len(families), "Magnified")
        style.neutral_legend(figure, whole)


def scaling(rows: Rows, paths: list[Path], gain: float) -> None:
    """J / (σ²·d_max·R_ave) against N for every family: between Proposition 2's limits, and magnified."""
    with style.figure(paths, height=1.27) as figure:
        style.state_settings(figure, activation=rows[0]["activation"], gain=gain)
        between, magnified = figure.subplots(1, 2)
        for index, axes in enumerate((between, magnified)):
            for family, members in style.groups(rows, "family").items():
                style.curve(axes, members, "nodes", "ratio", style.look(family), markersize=3 + index)
            for side in ("lower", "upper") if axes is between else ("lower",):
                limit = rows[0][f"{side}_limit"]
                axes.axhline(
                    limit,
                    **style.look(side) | {"marker": "", "label": f"{side.title()} limit of Proposition 2"},
                )
            axes.set(
                xscale="log", xlabel=style.NODES, ylabel=r"$J\,/\,(\sigma^2 d_\mathrm{max} R_\mathrm{ave})$"
            )
            axes.xaxis.set_major_formatter("{x:g}")
            style.title(axes, index, ("Between the two limits", "Magnified")[index])
        between.set_ylim(bottom=0)
        figure.legend(*between.get_legend_handles_labels(), loc="outside lower center", ncols=4)
