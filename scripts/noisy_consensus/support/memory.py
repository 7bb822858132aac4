"""Refuse work that will not fit in memory, before it starts."""

from pathlib import Path

from noisy_consensus.support.errors import InputError

ALWAYS_FITS = 200e6
ONE_WAY_MATRICES = 18
"""The further N×N matrices of the solver for one-way loss."""
CGROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# For each version of Linux's control groups: the limit, the use, and memory.stat's keys for cached files.
_VERSION_1 = "memory.limit_in_bytes", "memory.usage_in_bytes", ("total_inactive_file", "total_active_file")
_VERSION_2 = "memory.max", "memory.current", ("inactive_file", "active_file")


def exact_index_bytes(nodes: int, edges: int, *, extra: int = 0) -> float:
    """The exact solver's peak, with ``extra`` N×N matrices for further work. `make bench` measures it."""
    matrices = 8 + extra + 6 * (edges > nodes**2 / 100)
    return 8.0 * matrices * nodes**2 + 80.0 * edges


def available() -> float:
    """Bytes that this process can still take: the least that the machine, its cgroup and ulimit allow."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    room = [float(psutil.virtual_memory().available)]
    room += _cgroup_room(used.rss)
    if hasattr(process, "rlimit") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        room.append(limit - used.vms)
    return max(min(room), 0.0)


def _cgroup_room(own_use: int) -> list[int]:
    """What each limit of a container or a cluster job leaves, after all the processes that share it."""
    room = []
    for line in MEMBERSHIP.read_text().splitlines() if MEMBERSHIP.exists() else []:
        _, controllers, group = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            own = Path(group.lstrip("/"))
            limit, usage, cache = _VERSION_1 if controllers else _VERSION_2
            for folder in (CGROUPS / controllers / place for place in (own, *own.parents)):
                try:
                    most = int((folder / limit).read_text())
                except (OSError, ValueError):  # no such file, or "max"
                    continue
                try:
                    stat = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                    # The kernel gives up cached files before it kills anything.
                    used = int((folder / usage).read_text()) - sum(int(stat.get(key, 0)) for key in cache)
                except (OSError, ValueError):
                    used = 0
                room.append(most - max(used, own_use))
    return room


def require(needed: float, work: str, advice: str) -> None:
    """Raise an InputError that says how much memory ``work`` needs, unless that much is free."""
    if needed > ALWAYS_FITS and needed > (free := available()):
        raise InputError(
            f"{work} needs about {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB is free"
            + (f": {advice}" if advice else "")
        )


def require_exact_index(nodes: int, edges: int, *, extra: int = 0, estimable: bool = True) -> None:
    """Refuse an exact index that will not fit, and name the way out."""
    advice = "`index --bounds-only` gives the bounds with no dense matrix"
    if estimable:
        advice = "`index --estimate` gives J with no dense matrix, and --bounds-only its bounds"
    require(exact_index_bytes(nodes, edges, extra=extra), f"the exact index of {nodes:,} nodes", advice)
