"""Small graphs, where overheads outweigh the arithmetic."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

NODES = 200
"""Up to this size a graph is small."""

# glibc returns freed memory to the system, and then pays a page fault for every 4 kB of the next temporary
# matrix: a third of a small solve. Freeing one large block, never touched, raises its threshold for good.
np.empty(16_000_000, dtype=np.uint8)

_pools = cache(ThreadpoolController)


def threads(nodes: int) -> AbstractContextManager[object]:
    """One BLAS thread for a small graph. More are slower, and many times slower on a busy machine."""
    return _pools().limit(limits=1, user_api="blas") if nodes <= NODES else nullcontext()
