"""Reading is linear: ten times the edges should take at most twelve times the time and the memory."""

from __future__ import annotations

import io
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from noisy_consensus.support import progress

SIZES = (10**5, 10**6)
RUNS = 3
ENOUGH_SECONDS = 4  # a read this long is steady, and is not repeated
Pairs = list[tuple[int, int]]


def _rows(pairs: Pairs, row: str) -> str:
    return "".join(row.format(u, v, 1 + (u + v) % 7 / 4) for u, v in pairs)


def _nodes(nodes: int, row: str) -> str:
    return "".join(row.format(node) for node in range(1, nodes + 1))


def _parquet(nodes: int, pairs: Pairs) -> bytes:
    import pandas as pd

    return bytes(pd.DataFrame(pairs, columns=["source", "target"]).to_parquet())


def _matrix(nodes: int, pairs: Pairs, kind: str) -> bytes:
    import scipy.io
    from scipy import sparse

    half = sparse.coo_matrix((np.ones(len(pairs)), tuple(np.array(pairs).T - 1)), (nodes, nodes))
    stream = io.BytesIO()
    if kind == "npz":
        sparse.save_npz(stream, half + half.T)
    else:
        scipy.io.savemat(stream, {"A": (half + half.T).tocsc()}, do_compression=True)
    return stream.getvalue()


def _dense(pairs: Pairs) -> bytes:
    """A complete graph with about as many edges, since only a full matrix grows as its edges do."""
    stream = io.BytesIO()
    np.save(stream, 1 - np.eye(round((2 * len(pairs)) ** 0.5)))
    return stream.getvalue()


def _neighbours(nodes: int, pairs: Pairs) -> list[str]:
    lists = [""] * nodes
    for u, v in pairs:
        lists[u - 1] += f" {v}"
        lists[v - 1] += f" {u}"
    return lists


def _workbook(nodes: int, pairs: Pairs) -> bytes:
    """openpyxl's empty workbook with its rows filled in as text, which is many times faster to write."""
    from openpyxl import Workbook

    Workbook().save(empty := io.BytesIO())
    rows = _rows(pairs, "<row><c><v>{}</v></c><c><v>{}</v></c></row>").encode()
    stream = io.BytesIO()
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name).replace(b"<sheetData/>", b"<sheetData></sheetData>")
            content = content.replace(b"<sheetData />", b"<sheetData></sheetData>")
            target.writestr(name, content.replace(b"<sheetData>", b"<sheetData>" + rows))
    return stream.getvalue()


def _points(nodes: int, pairs: Pairs) -> str:
    """A shuffled square lattice, which has about two edges to a node within a radius of 1."""
    side, order = round(nodes**0.5), np.random.default_rng(0).permutation(nodes).tolist()
    return "id,x,y\n" + "".join(f"s{i},{i % side},{i // side}\n" for i in order)


FORMATS: dict[str, Callable[[int, Pairs], str | bytes]] = {
    "edge list": lambda n, pairs: _rows(pairs, "{} {}\n"),
    "CSV with names": lambda n, pairs: "source,target,weight\n" + _rows(pairs, "n{},n{},{}\n"),
    "parquet": _parquet,
    "Matrix Market": lambda n, pairs: (
        f"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {len(pairs)}\n"
        + _rows(pairs, "{} {} {}\n")
    ),
    "Pajek": lambda n, pairs: f"*Vertices {n}\n*Edges\n" + _rows(pairs, "{} {} {}\n"),
    "GML": lambda n, pairs: (
        "graph [\n" + _nodes(n, "node [ id {} ]\n") + _rows(pairs, "edge [ source {} target {} ]\n") + "]"
    ),
    "GraphML": lambda n, pairs: (
        "<graphml><graph>\n"
        + _nodes(n, '<node id="{}"/>\n')
        + _rows(pairs, '<edge source="{}" target="{}"/>\n')
        + "</graph></graphml>"
    ),
    "JSON": lambda n, pairs: json.dumps(
        {"nodes": [{"id": i + 1} for i in range(n)], "links": [{"source": u, "target": v} for u, v in pairs]}
    ),
    "METIS": lambda n, pairs: "\n".join([f"{n} {len(pairs)}", *_neighbours(n, pairs)]),
    "adjacency list": lambda n, pairs: "".join(
        f"{i}{row}\n" for i, row in enumerate(_neighbours(n, pairs), 1)
    ),
    "MATPOWER": lambda n, pairs: (
        "mpc.bus = [\n"
        + _nodes(n, "{} 1;\n")
        + "];\nmpc.branch = [\n"
        + _rows(pairs, "{} {} 0 {} 0 0 0 0 0 0 1;\n")
        + "];\n"
    ),
    "MATLAB": lambda n, pairs: _matrix(n, pairs, "mat"),
    "SciPy .npz": lambda n, pairs: _matrix(n, pairs, "npz"),
    "NumPy .npy": lambda n, pairs: _dense(pairs),
    "Excel": _workbook,
    "coordinates": _points,
}
SUFFIXES = {"METIS": ".graph", "adjacency list": ".adjlist", "coordinates": ".xy"}


def _ring(edges: int) -> tuple[int, Pairs]:
    """A ring in which each node is joined to the next two, with nodes and edges shuffled."""
    nodes, rng = edges // 2, np.random.default_rng(0)
    names = rng.permutation(nodes) + 1
    ends = np.concatenate([np.column_stack([names, np.roll(names, shift)]) for shift in (1, 2)])
    return nodes, [(u, v) for u, v in rng.permutation(ends).tolist()]


def _peak_kilobytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss starts from the peak of the parent process
        return float(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _read_once(path: str, *warm_up: str) -> tuple[float, float]:
    """The processor seconds that a call takes, and what it adds to the peak memory."""
    from noisy_consensus.reading.load import load_network
    from noisy_consensus.reading.options import ReadOptions

    options = ReadOptions(weights="ignore", radius=1 if path.endswith(".xy") else None)
    for tiny in warm_up:
        load_network(tiny, options)
    memory, start = _peak_kilobytes(), time.process_time()
    load_network(path, options)
    return time.process_time() - start, max(_peak_kilobytes() - memory, 1)


def _medians(*paths: Path) -> list[float]:
    command = [sys.executable, "-P", __file__, *map(str, paths)]
    runs: list[list[float]] = []
    while len(runs) < RUNS and sum(seconds for seconds, _ in runs) < ENOUGH_SECONDS:
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        runs.append([float(figure) for figure in output.split()])
    return [statistics.median(figures) for figures in zip(*runs, strict=True)]


def measure(warm: bool = False) -> list[tuple[str, float, float]]:
    """For each format, the ratios of processor time and of peak memory between 10⁶ and 10⁵ edges.

    Each read is the first in its process, as at the command line, so it includes importing its format's
    libraries. That fixed cost lowers the ratios; with ``warm``, a tiny file is read first to leave it out.
    """
    graphs = [_ring(edges) for edges in (20, *SIZES)]
    ratios = []
    with tempfile.TemporaryDirectory() as folder, progress.bar("Reading", len(FORMATS), "format") as advance:
        for name, write in FORMATS.items():
            paths = [Path(folder, size + SUFFIXES.get(name, "")) for size in ("tiny", "small", "large")]
            for path, graph in zip(paths, graphs, strict=True):
                content = write(*graph)
                path.write_bytes(content.encode() if isinstance(content, str) else content)
            small, large = (_medians(path, *(paths[:1] if warm else [])) for path in paths[1:])
            ratios.append((name, large[0] / small[0], large[1] / small[1]))
            advance(1)
    return ratios


if __name__ == "__main__":
    if sys.argv[1:] in ([], ["--warm"]):
        with progress.shown():
            for row in measure(warm=bool(sys.argv[1:])):
                print("{:16} time ×{:.1f}  memory ×{:.1f}".format(*row))
    else:
        print(*_read_once(*sys.argv[1:]))
