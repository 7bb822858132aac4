"""The figure of a network whose nodes differ in their activation and their noise."""

from pathlib import Path

from noisy_consensus.plots import style
from noisy_consensus.plots.networks import ERROR, Drawing, coloured


def draw(row: Drawing, paths: list[Path]) -> None:
    """One network three times: coloured by its nodes' activation, their noise, and the error that results."""
    panels = {
        "activation": "Activation $p_i$",
        "noise_variance": r"Noise variance $\sigma_i^2$",
        "error": ERROR,
    }
    with style.figure(paths, height=1.1) as figure:
        for index, (axes, name) in enumerate(zip(figure.subplots(1, 3), panels, strict=True)):
            coloured(axes, row, row[name], 45, location="bottom", shrink=0.85, pad=0.02)
            style.title(axes, index, panels[name])
