# What surrounds a run: recovery after a kill, its output and its provenance. An importer has its own.

import atexit
import time

from noisy_consensus.pipeline import console, recovery

STARTED = time.time()
PROVENANCE = Path("results/provenance.json")
BRIEF = console.BriefJobs()
recovery.begin_run()


def finish(last_words):
    from noisy_consensus.pipeline import provenance  # it loads numpy, which a dry run does not need

    provenance.write(PROVENANCE, SETTINGS.keys())
    if last_words:
        atexit.register(print, *last_words, sep="\n", file=sys.stderr)  # after Snakemake's own


onstart:
    PROVENANCE.unlink(
        missing_ok=True
    )  # if this run is killed, the old one would describe files that are gone
    for handler in undocumented.handlers_to_shorten(workflow, logger):
        handler.addFilter(BRIEF)


onsuccess:
    finish(console.whereabouts(BRIEF.made))


onerror:
    finish(console.causes(Path("results/logs"), STARTED))
