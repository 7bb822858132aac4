"""J at one p and one mean length of absence, as the absences go from fixed to heavy-tailed."""

from pathlib import Path

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows


def absences(rows: Rows, gain: float, paths: list[Path]) -> None:
    """J as a multiple of the paper's: law by law, and against the length of the absence that a tick meets."""
    families = style.groups(rows, "family")
    laws = next(iter(families.values()))
    with style.figure(paths, height=1.15) as figure:
        by_law, by_length = figure.subplots(1, 2, sharey=True, width_ratios=[1.25, 1])
        for family, members in families.items():
            by_law.plot(style.column(members, "ratio"), **style.look(family))
            style.curve(by_length, members, "absence_met", "ratio", style.look(family))
        labels = [f"{row['law'][0].upper()}{row['law'][1:]}\n{row['longest_absence']}" for row in laws]
        by_law.set_xticks(range(len(laws)), labels, size="small")
        by_law.set_xlabel("Law of the absences, and the longest in ticks")
        by_law.set_ylabel("$J$ of the log / $J$ of the paper's model")
        by_length.set_xlabel(r"$\mathrm{E}[D^2]\,/\,\mathrm{E}[D]$, for absences of $D$ ticks")
        by_length.set_xlim(left=0)
        for axes in (by_law, by_length):
            axes.axhline(1, color="0.3", linewidth=0.6, linestyle="-", marker="")
        by_law.legend(loc="upper left")
        style.title(by_law, 0, "From fixed to heavy-tailed")
        style.title(by_length, 1, "Against the mean square length")
        first = rows[0]
        stated = f"$N$ = {first['nodes']}", f"mean absence {first['mean_absence']:g} ticks"
        style.state_settings(figure, *stated, activation=first["activation"], gain=gain)
