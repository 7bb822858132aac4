"""Call a rule's script, and stamp what it has made."""

import argparse
import inspect
import json
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

from noisy_consensus.pipeline import checksums, marker, recovery
from noisy_consensus.pipeline.stamps import Checksums, Recipe, Stamp, Stamps, of_files

CHANGED = "changed while the job ran"
"""In place of a checksum. No file matches it, so the next run repeats the job."""


def run(log: Path, words: Sequence[str]) -> None:
    """Run the job that these words describe: ``command`` in workflow/rules/jobs.smk writes them."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--recipe", type=lambda text: Recipe(**json.loads(text)), required=True)
    parser.add_argument("--all-inputs", nargs="*", default=[])
    parser.add_argument("--output", nargs="*", default=[])
    job = parser.parse_known_args(words)[0]
    recipe: Recipe = job.recipe
    inputs = [file for file in job.all_inputs if file != marker.FILE]
    stamps = Stamps.beside(log)
    recovery.begin_job()

    code_before = checksums.of_modules()
    read_before = of_files([*inputs, *recipe.user_files])
    made_with = stamps.made_with(inputs)

    main = import_module(recipe.script.replace("/", ".")).main
    arguments = _files_for(main, words) | recipe.arguments
    if "made_with" in inspect.signature(main).parameters:
        arguments["made_with"] = made_with
    main(**arguments)

    code = _unless_changed(code_before, checksums.of_modules())
    stamp = Stamp(
        script=recipe.script,
        settings=dict(sorted((made_with | recipe.settings).items())),
        arguments=recipe.arguments,
        inputs=_unless_changed(read_before, of_files(read_before)),
        outputs=of_files(job.output),
        code={name: code[name] for name in sorted(code) if name == "launch" or name in sys.modules},
        libraries={name: checksums.version(name) for name in checksums.loaded_libraries()},
    )
    stamps.write(stamp)


def _files_for(main: Callable[..., None], words: Sequence[str]) -> dict[str, object]:
    """The parameters of ``main`` that are a ``Path`` or a ``list[Path]``, from the flags of their names."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for name, parameter in inspect.signature(main).parameters.items():
        if parameter.annotation is Path:
            parser.add_argument(f"--{name}", type=Path, required=True)
        elif parameter.annotation == list[Path]:
            parser.add_argument(f"--{name}", type=Path, nargs="*", required=True)
    return vars(parser.parse_known_args(words)[0])


def _unless_changed(before: Checksums, after: Checksums) -> Checksums:
    """The checksums that held for the whole job. If a file changed, nobody knows what the job saw in it."""
    return {
        name: before[name] if before.get(name, CHANGED) == after.get(name) else CHANGED
        for name in before | after
    }
