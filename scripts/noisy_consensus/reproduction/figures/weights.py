"""J against N for three choices of weights."""

from pathlib import Path

import numpy as np

from noisy_consensus.engine.tuning import GAIN_CAP
from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows

TITLES = {"hubs": "Graphs with hubs (preferential attachment)", "geometric": "Geometric graphs"}
CURVES = {  # the column, whose look it borrows, and its label
    "exact": ("exact", "Uniform step, as in the paper"),
    "metropolis_exact": ("erdos_renyi", "Metropolis weights"),
    "best_weights_exact": ("path", "Best weights that sum to ≤ {limit:g} at each node"),
}


def against_size(rows: Rows, paths: list[Path]) -> None:
    """A panel for each family. A curve is the median of the graphs of each size, and its band their range."""
    with style.figure(paths, height=1.15) as figure:
        families = style.groups(rows, "family")
        panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
        for index, (axes, (family, members)) in enumerate(zip(panels, families.items(), strict=True)):
            sizes = style.groups(members, "nodes")
            for name, (look, label) in CURVES.items():
                how = style.look(look) | {"label": label.format(limit=max(GAIN_CAP, rows[0]["gain"]))}
                values = np.array([style.column(draws, name) for draws in sizes.values()])
                axes.plot(list(sizes), np.median(values, axis=1), **how)
                band = values.min(axis=1), values.max(axis=1)
                axes.fill_between(list(sizes), *band, color=how["color"], alpha=0.15, linewidth=0)
            axes.set(xscale="log", xlabel=style.NODES)
            style.plain_log_ticks(axes.xaxis)
            style.title(axes, index, TITLES[family])
        if style.column(rows, "exact").any():  # without noise J is 0
            panels[0].set_yscale("log")
            style.plain_log_ticks(panels[0].yaxis)
        panels[0].set_ylabel(style.INDEX)
        settings = {name: rows[0][name] for name in ("activation", "gain", "noise_variance")}
        style.state_settings(figure, f"median and range of {values.shape[1]} graphs of each size", **settings)
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=len(CURVES))
