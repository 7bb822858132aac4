"""Refuse work that will not fit in memory, before it starts."""

from pathlib import Path

from noisy_consensus.support.errors import InputError

ALWAYS_FITS = 200e6


def exact_index_bytes(nodes: int, edges: int, *, more: bool = False) -> float:
    """The exact solver's peak; ``more`` for each node's error or unequal noise. `make bench` measures it."""
    matrices = 8 + 3 * more + 6 * (edges > nodes**2 / 100)
    return 8.0 * matrices * nodes**2 + 80.0 * edges


def available() -> float:
    """Bytes that this process can still take: the least that the machine, its cgroup and ulimit allow."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    room = [float(psutil.virtual_memory().available)]
    room += [limit - used.rss for limit in _cgroup_limits()]
    if hasattr(process, "rlimit") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        room.append(limit - used.vms)
    return max(min(room), 0.0)


def _cgroup_limits() -> list[int]:
    """The limits of a container or a cluster job, under either version of Linux's control groups."""
    root, membership = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
    limits = []
    for line in membership.read_text().splitlines() if membership.exists() else []:
        _, controller, group = line.split(":", 2)
        if controller in ("", "memory"):
            own = Path(group.lstrip("/"))
            for folder in (own, *own.parents):
                file = root / controller / folder / ("memory.limit_in_bytes" if controller else "memory.max")
                try:
                    limits.append(int(file.read_text()))
                except (OSError, ValueError):  # no such file, or "max"
                    continue
    return limits


def require(needed: float, work: str, advice: str) -> None:
    """Raise an InputError that says how much memory ``work`` needs, unless that much is free."""
    if needed > ALWAYS_FITS and needed > (free := available()):
        raise InputError(
            f"{work} needs about {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB is free"
            + (f": {advice}" if advice else "")
        )


def require_exact_index(nodes: int, edges: int, *, more: bool = False) -> None:
    """Refuse an exact index that will not fit, and name the way out."""
    advice = "`index --bounds-only` gives the bounds with no dense matrix"
    require(exact_index_bytes(nodes, edges, more=more), f"the exact index of {nodes:,} nodes", advice)
