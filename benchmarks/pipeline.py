"""Whole commands: the workflow from an empty cache, reading, and the bounds of very large graphs."""

import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import baselines, reading, timing


def workflow() -> None:
    """The targets from an empty cache, with --cores 8."""
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(timing.ROOT / "Snakefile"),
        "--cores",
        "8",
    ]
    peaks = dict.fromkeys(["figures", "verify", "extensions"], 0.0)

    def cold(target: str) -> float:
        with tempfile.TemporaryDirectory() as folder:
            cost = timing.of_command([*command, target], Path(folder))
        peaks[target] = max(peaks[target], cost.gigabytes)
        return cost.seconds

    lu, figures, verify, extensions = timing.in_turns(
        baselines.dense_lu_seconds, *(partial(cold, t) for t in peaks)
    )
    timing.row("figures", timing.versus(figures, lu), figures / lu, "× LU", ("≤", 2))
    timing.row("verify", timing.versus(verify, figures), verify / figures, "× figures", ("≤", 4))
    timing.row("extensions", timing.versus(extensions, figures), extensions / figures, "× figures", ("≤", 10))
    for (target, peak), most in zip(peaks.items(), [("≤", 1), ("≤", 2), None], strict=True):
        timing.row(target, "largest process", peak, " GB", most)
    helping = statistics.median(timing.of_command([*timing.CLI, "--help"]).seconds for _ in range(5))
    timing.row("noisy-consensus --help", "", helping, " s", ("≤", 0.5))


def readers() -> None:
    """Reading 10⁶ edges against 10⁵, imports aside."""
    for name, seconds, peak in reading.measure(warm=True):
        timing.row(name, "time", seconds, "×", ("≤", 12))
        timing.row(name, "memory", peak, "×", ("≤", 12))
