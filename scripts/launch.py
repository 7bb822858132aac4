"""Run a rule's script. Snakemake's own `script:` would add a second of imports to each job.

    python scripts/launch.py GROUP/NAME --log FILE [--settings JSON] --PARAMETER FILE... ...

calls the script's ``main`` with the settings and the files as keyword arguments.
"""

import argparse
import gc
import inspect
import json
import os
import sys
import threading
import time
import traceback
import warnings
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import NoReturn

from noisy_consensus.pipeline import drawn, recovery
from noisy_consensus.support.errors import ConvergenceError, InputError, Notice


class _WithoutPandas:
    """pyarrow loads pandas whenever it can, which takes longer than most jobs."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("a script that needs pandas imports it at its top", name=name)


def _show_life(log: Path) -> NoReturn:
    waited = 0
    while True:
        time.sleep(pause := max(30, waited // 2))
        waited += pause
        print(
            f"Still working, after {waited} s: {log.with_suffix('').as_posix().partition('logs/')[2]}",
            file=sys.stderr,
            flush=True,
        )


def launch(script: str, *words: str) -> NoReturn:
    """Call ``main``, and end the process. Messages go to stderr and to the log, with what the job cost."""
    gc.disable()  # in a short job it would only scan the libraries' own objects, and free nothing
    main = import_module(script.replace("/", ".")).main
    parser = argparse.ArgumentParser(prog=script)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--settings", type=json.loads, default={}, help="the other arguments, as JSON")
    parser.add_argument("--revision", help="see pipeline/drawn.py")
    for name, parameter in inspect.signature(main).parameters.items():
        if parameter.annotation in (Path, list[Path]):
            many = parameter.annotation is not Path
            parser.add_argument(f"--{name}", type=Path, nargs="+" if many else None, required=True)
    arguments = vars(parser.parse_args(words))
    log, settings, revision = map(arguments.pop, ("log", "settings", "revision"))
    recovery.begin_job()
    sys.meta_path.insert(0, _WithoutPandas())

    started, failure = time.perf_counter(), None
    threading.Thread(target=_show_life, args=[log], daemon=True).start()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Notice)
        warnings.simplefilter("ignore", DeprecationWarning)  # between libraries, and not for the user
        try:
            main(**arguments, **settings)
            if revision:
                paths = {
                    name: given if isinstance(given, list) else [given] for name, given in arguments.items()
                }
                drawn.record(paths.pop("output", []), list(chain(*paths.values())), revision)
        except (InputError, ConvergenceError) as error:
            failure = f"error: {error}"
        except KeyboardInterrupt:
            failure = "interrupted"
        except Exception:
            failure = traceback.format_exc()
    messages = [*dict.fromkeys(f"notice: {warning.message}" for warning in caught), *filter(None, [failure])]
    cost = {"seconds": round(time.perf_counter() - started, 3)}
    cost["threads"] = int(os.environ.get("OPENBLAS_NUM_THREADS", 0))  # Snakemake sets it from `threads:`
    log.write_text("".join(f"{line}\n" for line in [*messages, json.dumps(cost)]), encoding="utf-8")
    sys.stdout.flush()
    print(*messages, sep="\n", end="\n" * bool(messages), file=sys.stderr, flush=True)
    os._exit(failure is not None)  # every file is closed, and unloading the libraries would take a while


if __name__ == "__main__":
    launch(*sys.argv[1:])
