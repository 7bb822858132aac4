"""Run the histories of a range of seeds, and say how many held: see `make histories`."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from histories import warm
from histories.history import History
from histories.laboratory import Laboratory

ROUNDS = 3


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("--keep", type=Path, help="keep the frozen code and the cold runs here, to resume")
    arguments = parser.parse_args()
    seeds, broken, counts = range(arguments.first, arguments.last + 1), [], Counter()
    with tempfile.TemporaryDirectory() as scratch, warm.Server() as python:
        laboratory = Laboratory((arguments.keep or Path(scratch)).absolute(), python)
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder:
                history = History(laboratory, seed, Path(folder))
                try:
                    history.live(ROUNDS)
                    print(f"seed {seed} held: {dict(history.counts)}", flush=True)
                except AssertionError as error:
                    broken.append(seed)
                    print(f"seed {seed} BROKE: {error}", flush=True)
                counts += history.counts
    print("Steps:", ", ".join(f"{kind} ({count})" for kind, count in counts.most_common()))
    print(f"{len(seeds) - len(broken)} of {len(seeds)} histories held.")
    return bool(broken)


if __name__ == "__main__":
    sys.exit(main())
