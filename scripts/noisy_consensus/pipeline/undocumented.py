"""All that the workflow uses of Snakemake beyond what Snakemake documents.

If a later version changes one of these, the run either ends with a message that says so, or loses a
convenience and nothing else. There are two more uses: common.smk needs ``workflow.current_basedir`` to find
this package at all, and `console.BriefJobs` knows a few of Snakemake's messages by their first words.
"""

import logging
import sys
from dataclasses import dataclass
from typing import Any

from noisy_consensus.pipeline import places
from noisy_consensus.support.errors import InputError

TESTED_VERSION = "9.27"


@dataclass(frozen=True)
class Invocation:
    """How the Snakefile comes to be read."""

    is_module: bool
    """Another Snakefile imports this one."""
    is_main_process: bool
    """False on a cluster's node, where each job reads the Snakefile again."""
    has_default_target: bool
    """An importer has already defined its first rule."""
    is_only_reporting: bool
    """The command is `snakemake --report`, which runs no job."""


def invocation(workflow: Any) -> Invocation:
    """Ask Snakemake's ``workflow`` object, before any of our rules is defined."""
    try:
        is_module = not places.ROOT.samefile(workflow.basedir)
        is_main_process = workflow.is_main_process
        has_default_target = workflow.default_target is not None
    except AttributeError as error:
        raise InputError(
            f"this version of Snakemake has no `workflow.{error.name}`, which the workflow needs: "
            f"install Snakemake {TESTED_VERSION}"
        ) from None
    # If these flags are renamed, `--report` without a target shows `figures` and not whatever is built.
    flags = {word.partition("=")[0] for word in sys.argv}
    reporting = bool(flags & {"--report", "--reporter"}) and "--report-after-run" not in flags
    return Invocation(is_module, is_main_process, has_default_target, reporting and not is_module)


def handlers_to_shorten(workflow: Any, logger: Any) -> list[logging.Handler]:
    """The log handlers that write to the terminal, unless the user has asked for more output, or for less."""
    try:
        wanted = workflow.output_settings
        if wanted.verbose or wanted.printshellcmds or wanted.quiet:
            return []
        return [
            handler
            for handler in logger.handlers
            if isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler)
        ]
    except AttributeError:  # the user then sees Snakemake's own, longer account
        return []
