"""What a run prints: a line for each job in place of Snakemake's fifteen, and a last word."""

import logging
import os
import sys
from collections.abc import Iterable
from pathlib import Path

_CHATTER = ("Select jobs to execute", "Execute ", "Updating ", "DAG of jobs will")
"""How Snakemake's messages about its own scheduling begin. If it rewords one, that one is shown."""


class BriefJobs(logging.Filter):
    """A filter for the terminal's log handler. Snakemake's log file still gets every message.

    It reads the events that Snakemake defines for its logger plugins.
    """

    def __init__(self) -> None:
        super().__init__()
        self.made: list[str] = []
        """The outputs of the jobs that have finished."""
        self._running: dict[int, tuple[str, list[str]]] = {}
        self._unreported: list[str] = []

    def filter(self, record: logging.LogRecord) -> bool:
        """Whether to show a message as it is."""
        fields = vars(record)
        event = str(fields.get("event")).lower().rpartition(".")[2]
        try:
            if event == "job_info":
                self._running[fields["jobid"]] = fields["rule_name"], list(fields["output"])
            elif event == "job_finished":
                self._note_finished(fields["job_id"])
            elif event == "progress":
                self._report(fields["done"], fields["total"])
            else:
                return record.levelno > logging.INFO or not str(record.msg).startswith(_CHATTER)
        except (KeyError, TypeError):  # the event has other fields in this version of Snakemake
            return True
        return False

    def _note_finished(self, job: int) -> None:
        if job in self._running:
            rule, outputs = self._running.pop(job)
            self.made += outputs
            self._unreported.append(f"{rule}: {outputs[-1]}" if outputs else rule)

    def _report(self, done: int, total: int) -> None:
        for job in self._unreported:
            print(f"{done} of {total} steps  {job}", file=sys.stderr, flush=True)
        self._unreported.clear()


def causes(logs: Path, since: float) -> list[str]:
    """The messages of the jobs that have failed since then. Snakemake's own account of them buries these."""
    found = []
    for log in sorted(logs.rglob("*.log")):
        if log.stat().st_mtime >= since:
            lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
            found += [f"{line} (see {log})" for line in lines if line.startswith("error:")]
    return found


def whereabouts(made: Iterable[str]) -> list[str]:
    """A line that says where a run has left these files, or no line if there are none."""
    folders = {Path(path).parts[0] for path in made}
    if "figures" in folders:
        return [f"The figures are in {os.path.abspath('figures')}, and their tables in results/ beside it."]
    return [f"The results are in {os.path.abspath('results')}."] if folders else []
