"""J against the time that the nodes need to agree."""

from pathlib import Path

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows

PAPERS_GAIN = 0.8


def against_steps(rows: Rows, paths: list[Path], noise_variance: float) -> None:
    """A panel for each family. For each p, a curve over the gain and one point for Metropolis weights."""
    with style.figure(paths, height=1.75) as figure:
        families = style.groups(rows, "family")
        gains = [row["gain"] for row in rows if row["weights"] == "uniform"]
        span = f"{min(gains):g} (top right) to {max(gains):g}, marked at {PAPERS_GAIN:g}"
        style.state_settings(figure, gain=span, noise_variance=noise_variance)
        panels = figure.subplots(2, len(families) // 2).flat
        for index, (axes, (family, members)) in enumerate(zip(panels, families.items(), strict=True)):
            for turn, (p, part) in enumerate(style.groups(members, "activation").items()):
                by_weights = style.groups(part, "weights")
                look = style.variant(family, turn, f"Uniform step, $p$ = {p:g}")
                marked = [gains.index(PAPERS_GAIN)]
                style.curve(axes, by_weights["uniform"], "steps_to_tenth", "exact", look, markevery=marked)
                point = {"linestyle": "", "markersize": 8, "markerfacecolor": "none", "color": "black"}
                point["label"] = f"Metropolis, $p$ = {p:g}"
                style.curve(axes, by_weights["metropolis"], "steps_to_tenth", "exact", look | point)
            axes.set_xscale("log")
            style.plain_log_ticks(axes.xaxis)
            if noise_variance > 0:
                axes.set_yscale("log")
                style.plain_log_ticks(axes.yaxis)
            axes.set(xlabel="Steps that cut the mean square tenfold", ylabel=style.INDEX)
            style.title(axes, index, f"{style.LABELS[family]}, $N$ = {members[0]['nodes']}")
        style.neutral_legend(figure, axes)
