"""`index --estimate` without memory, from a file: large graphs, and a power grid beside the exact solver."""

import json
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import baselines, large_graphs, timing

ACCURACY = 0.001
ESTIMATE = ["--estimate", "--accuracy", str(ACCURACY)]
MOST_SOLVES = {"2-D mesh": 5, "3-D mesh": 20, "hubs": 20}


def _index(file: Path, *flags: str) -> tuple[timing.Cost, dict[str, Any]]:
    cost = timing.of_command([*timing.CLI, "index", str(file), "--json", *flags])
    return cost, json.loads(cost.output)


def _width(work: str, result: dict[str, Any]) -> None:
    if not result["settled"]:
        sys.exit(f"{work}: the estimate has not settled")
    width = result["estimate_interval"][1] / result["estimate"] - 1
    timing.row(work, f"J ≈ {result['estimate']:.6g}, within", 100 * width, "%", ("≤", 100 * ACCURACY))


def million() -> None:
    """J to ±0.1% from a shuffled edge list of 10⁶ nodes, one run each, against the dense LU."""
    after = baselines.dense_lu_seconds()
    with tempfile.TemporaryDirectory() as folder:
        for kind, most in MOST_SOLVES.items():
            small, large = (large_graphs.write(kind, nodes, Path(folder)) for nodes in (10**5, 10**6))
            cost, result = _index(large, *ESTIMATE)
            before, after = after, baselines.dense_lu_seconds()
            lu = (before + after) / 2
            timing.row(kind, timing.versus(cost.seconds, lu), cost.seconds / lu, "× LU", ("≤", most))
            timing.row(kind, "peak memory", cost.gigabytes, " GB", ("≤", 8))
            _width(kind, result)
            less, _ = _index(small, *ESTIMATE)
            work = f"{kind}, against 10⁵ nodes"
            timing.row(work, timing.versus(cost.seconds, less.seconds), cost.seconds / less.seconds, "×")
            sizes = f"{cost.gigabytes:.2f} against {less.gigabytes:.2f} GB"
            timing.row(work, sizes, cost.gigabytes / less.gigabytes, "×")


def own(files: list[Path]) -> None:
    """J to ±0.1% against the exact J, on the files in GRAPHS, or else on a geometric graph of 5,000 nodes."""
    with tempfile.TemporaryDirectory() as folder:
        for file in files or [large_graphs.write("geometric", 5000, Path(folder))]:
            results: dict[str, Any] = {}
            ours, baseline = timing.in_turns(
                partial(_seconds, file, ESTIMATE, results, "estimated"),
                partial(_seconds, file, [], results, "exact"),
            )
            low, high = results["estimated"]["estimate_interval"]
            if not low <= (exact := results["exact"]["exact"]) <= high:
                sys.exit(f"{file.name}: J is {exact}, outside {low} to {high}")
            work = f"{file.name} ({results['exact']['nodes']:,} nodes)"
            timing.row(work, timing.versus(ours, baseline), baseline / ours, "× faster", ("≥", 10))
            _width(work, results["estimated"])


def _seconds(file: Path, flags: list[str], results: dict[str, Any], key: str) -> float:
    cost, results[key] = _index(file, "--largest-component", *flags)
    return cost.seconds
