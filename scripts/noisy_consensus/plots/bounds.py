"""J between its bounds, as the paper's figures and those of a user's networks both show it."""

from matplotlib.axes import Axes

from noisy_consensus.plots import style
from noisy_consensus.plots.style import Rows

SIDES = ("lower", "upper")


def index_and_bounds(axes: Axes, rows: Rows, x: str) -> None:
    """Plot J and both bounds against the column ``x``, leaving out what the rows do not have."""
    # J is drawn wide and first, so that it shows on both sides of a bound that lies on it.
    style.curve(axes, rows, x, "exact", style.look("exact"), linewidth=1.5, markerfacecolor="black")
    for turn, side in enumerate(SIDES, 1):
        style.curve(axes, rows, x, side, style.look(side), turn)
    axes.set_ylabel(style.INDEX)
