"""`noisy-consensus sweep`."""

import json
import signal
from argparse import Namespace
from pathlib import Path

from noisy_consensus import drawing
from noisy_consensus.cli import inputs, sweep_summary
from noisy_consensus.support import files
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import Option
from noisy_consensus.sweeping import running, settings, table

SWITCHES = {"true": True, "yes": True, "on": True, "1": True} | dict.fromkeys(
    ("false", "no", "off", "0"), False
)


def run(arguments: Namespace) -> int:
    """Compute the rows, print them, and write the files that were asked for.

    Rows that fail leave the status 0, unless a graph could not be read at all (2) or Ctrl-C came (130).
    """
    over = _parsed(arguments.over)
    fixed = {name: value for name, value in vars(arguments).items() if name != "seed" or value is not None}
    planned = settings.combinations(over, fixed)
    swept_files = [file for name in over if settings.option_named(name).kind is Path for file in over[name]]
    read = [*arguments.graphs, *swept_files]
    inputs.check_output(arguments, "output", (".csv", ".parquet"), read)
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES, read)

    outcomes = running.run(running.named(arguments.graphs), planned)
    rows = table.rows_of(outcomes)
    try:
        if arguments.output:
            _write(arguments.output, rows)
    finally:  # a file that cannot be written must not cost the rows, nor a closed pipe the file
        print(json.dumps(rows) if arguments.json else sweep_summary.of_rows(rows), flush=True)
    if arguments.plot and any(outcome.result for outcome in outcomes):
        drawing.sweep(rows, [arguments.plot])
    return _status(outcomes)


def _status(outcomes: list[running.Outcome]) -> int:
    if any(outcome.result is None and outcome.error is None for outcome in outcomes):
        return 128 + signal.SIGINT
    opened = {outcome.graph for outcome in outcomes if outcome.was_opened}
    return 0 if all(outcome.graph in opened for outcome in outcomes) else 2


def _parsed(words: list[str]) -> dict[str, list[object]]:
    """Return the values of each option, from the words NAME=V1,V2,… that follow `--over`."""
    over: dict[str, list[object]] = {}
    for word in words:
        written, equals, values = word.partition("=")
        if not (written and equals):
            raise InputError(f"--over {word} must be NAME=V1,V2,…, as in --over activation=0.5,0.9")
        name = written.strip().lstrip("-").replace("-", "_")
        how = settings.option_named(name)
        if name in over:
            raise InputError(f"--over has {written} twice", advice="give all its values at once")
        over[name] = [_value(word, how, text.strip()) for text in values.split(",")]
    return over


def _value(word: str, how: Option, text: str) -> object:
    place = f"--over {word}"
    if not text:
        raise InputError(
            "a value is missing", place=place, advice="separate the values by commas, with no spaces"
        )
    if how.kind is bool:
        if text.lower() not in SWITCHES:
            raise InputError(f'"{text}" is neither true nor false', place=place)
        return SWITCHES[text.lower()]
    try:
        return how.kind(text)
    except ValueError:
        wanted = "a whole number" if how.kind is int else "a number"
        raise InputError(f'"{text}" is not {wanted}', place=place) from None


def _write(path: Path, rows: list[table.Row]) -> None:
    if path.suffix.lower() == ".csv":
        files.write_csv(path, table.for_csv(rows))
    else:
        from noisy_consensus.pipeline import tables

        tables.write(path, rows)
