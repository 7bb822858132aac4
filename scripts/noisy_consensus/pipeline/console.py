"""A line for each job in the terminal, in place of Snakemake's fifteen. Its log file keeps them all."""

import logging
import os
import sys
from collections.abc import Iterable
from pathlib import Path

_CHATTER = ("Select jobs to execute", "Execute ", "Updating ", "DAG of jobs will")


class BriefJobs(logging.Filter):
    """A filter for a log handler. It reads the events that Snakemake defines for its logger plugins."""

    def __init__(self) -> None:
        super().__init__()
        self.made: list[str] = []
        self._running: dict[int, tuple[str, list[str]]] = {}
        self._finished: list[str] = []

    def filter(self, record: logging.LogRecord) -> bool:
        fields, event = vars(record), str(getattr(record, "event", None)).lower().rpartition(".")[2]
        if event == "job_info":
            self._running[fields["jobid"]] = fields["rule_name"], list(fields["output"])
        elif event == "job_finished":
            rule, outputs = self._running.pop(fields["job_id"], ("", []))
            self.made += outputs
            self._finished.append(": ".join([rule, *outputs[-1:]]))
        elif event == "progress":
            for job in filter(None, self._finished):
                print(f"{fields['done']} of {fields['total']} steps  {job}", file=sys.stderr, flush=True)
            self._finished.clear()
        else:
            return record.levelno > logging.INFO or not str(record.msg).startswith(_CHATTER)
        return False

    def attach(self, handlers: Iterable[logging.Handler]) -> None:
        """Filter the handler that writes to the terminal."""
        for handler in handlers:
            if isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)


def causes(logs: Path, since: float) -> list[str]:
    """The messages of the jobs that have failed since then. Snakemake's own account of them buries these."""
    found = []
    for log in sorted(logs.rglob("*.log")):
        lines = (
            log.read_text(encoding="utf-8", errors="replace").splitlines()
            if log.stat().st_mtime >= since
            else []
        )
        if any(line.startswith("Traceback") for line in lines):  # its last line is the job's cost
            lines = ["error: " + next(filter(None, reversed(lines[:-1])))]
        found += [f"{line} (see {log})" for line in lines if line.startswith("error:")]
    return found


def whereabouts(made: Iterable[str]) -> str:
    """Where a run has left its results."""
    folders = {Path(path).parts[0] for path in made}
    if "figures" in folders:
        return f"The figures are in {os.path.abspath('figures')}, and their tables in results/ beside it."
    return f"The results are in {os.path.abspath('results')}."
