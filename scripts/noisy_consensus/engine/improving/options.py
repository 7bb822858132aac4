"""The options of `improve`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from noisy_consensus.support.options import option

PARTS = ("weights", "links", "nodes")


@dataclass(frozen=True, eq=False)
class ImproveOptions:
    """Which advice is wanted. None stands for "not given"."""

    only: Any = option("give only these parts", choices=PARTS, many=True)
    add_links: int | None = option("suggest at most K links (default: 3)", int, metavar="K")
    candidates: Any = option("an edge list of the links that could be added", Path, metavar="FILE")
