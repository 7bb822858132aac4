"""J against the persistence."""

from pathlib import Path

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows


def persistence(rows: Rows, paths: list[Path]) -> None:
    """J against ρ, exact on the left and simulated on the right; below, as a multiple of the paper's J."""
    with style.figure(paths, height=1.8) as figure:
        panels = figure.subplots(2, 2, sharex="col")
        for index, (method, part) in enumerate(style.groups(rows, "method").items()):
            values, ratios = panels[:, index]
            for family, members in style.groups(part, "family").items():
                look, x = style.look(family), style.column(members, "persistence")
                for axes, name in ((values, "index"), (ratios, "ratio")):
                    style.curve(
                        axes, members, "persistence", name, look, markevery=1 if method == "simulated" else 2
                    )
                    low, high = (style.column(members, f"{name}_{end}") for end in ("low", "high"))
                    axes.errorbar(
                        x,
                        (low + high) / 2,
                        (high - low) / 2,
                        fmt="none",
                        color=look["color"],
                        capsize=2 * (method == "simulated"),
                    )
                    for row in members:
                        if not row["settled"]:
                            axes.annotate(" not settled", (row["persistence"], row[name]), size="x-small")
            ratios.axhline(1, color="0.3", linewidth=0.6, linestyle="-", marker="")
            for axes in (values, ratios):
                axes.set_yscale("log")
                style.plain_log_ticks(axes.yaxis)
            how = "Exact" if method == "exact" else "Simulated, with 99% intervals"
            style.title(values, index, f"{how}, $N$ = {part[0]['nodes']}, $p$ = {part[0]['activation']:g}")
            style.title(ratios, index + 2, "Against independent activation")
            values.set_ylabel(style.INDEX)
            ratios.set(xlabel=r"Persistence $\rho$", ylabel=r"$J(\rho)\,/\,J(0)$")
        figure.legend(*values.get_legend_handles_labels(), loc="outside lower center", ncols=4)
