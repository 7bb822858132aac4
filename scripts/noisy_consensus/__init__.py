"""The noise index J of randomized consensus: exactly, by its bounds, and by simulation.

The names in ``__all__`` are the public API. The modules are not, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import improve, noise_index, plot, simulate, tune
    from .engine.results import NoiseIndex, Simulation, Tuning
    from .graphs.network import Network
    from .improving.result import Improvement
    from .models.base import MemorylessModel
    from .models.moments import Moments
    from .reading.load import read_graph
    from .support.errors import ConvergenceError, InputError, Notice

__all__ = [
    "ConvergenceError",
    "Improvement",
    "InputError",
    "MemorylessModel",
    "Moments",
    "Network",
    "NoiseIndex",
    "Notice",
    "Simulation",
    "Tuning",
    "improve",
    "noise_index",
    "plot",
    "read_graph",
    "simulate",
    "tune",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `--help` and the workflow's small jobs start fast.
    if name in __all__:
        for module in (
            "support.errors",
            "engine.results",
            "improving.result",
            "models.base",
            "api",
            "reading.load",
        ):
            if hasattr(loaded := import_module(f"{__name__}.{module}"), name):
                return getattr(loaded, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
