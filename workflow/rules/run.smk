# What surrounds a run: recovery after a kill, its output and its provenance. An importer has its own.

import atexit
import time

from noisy_consensus.pipeline import console, recovery

STARTED = time.time()
BRIEF = console.BriefJobs()
recovery.begin_run()


def finish(*last_words):
    from noisy_consensus.pipeline import provenance

    provenance.write(Path("results/provenance.json"), SETTINGS, ROOT)
    if last_words:
        atexit.register(print, *last_words, sep="\n", file=sys.stderr)  # after Snakemake's own


onstart:
    wanted = workflow.output_settings
    if not (wanted.verbose or wanted.printshellcmds or wanted.quiet):
        BRIEF.attach(logger.handlers)


onsuccess:
    finish(*[console.whereabouts(BRIEF.made)] * bool(BRIEF.made))


onerror:
    finish(*console.causes(Path("results/logs"), STARTED))
