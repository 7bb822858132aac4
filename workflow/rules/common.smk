import json
import os
import sys
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]  # `workflow.basedir` is the importer's, in a module
IMPORTED = ROOT != Path(workflow.basedir)
RESULTS = workflow.modifier.path_modifier.replace_prefix("results/")  # a module may have a prefix
LAUNCHER = ROOT / "scripts/launch.py"
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
FLAGS = {word.split("=")[0] for word in sys.argv}
ONLY_REPORTING = FLAGS & {"--report", "--reporter"} and "--report-after-run" not in FLAGS and not IMPORTED

if not LAUNCHER.exists():
    sys.exit("error: the workflow needs its scripts beside it: give `snakefile:` the path of a local clone")
sys.path.insert(0, str(ROOT / "scripts"))  # so that the project need not be installed

from noisy_consensus.pipeline import dependencies, drawn, experiments, own_networks, settings, sizing
from noisy_consensus.support.errors import InputError


def checked(read):
    """What `read` returns. If it refuses the settings, the run ends with that message alone."""
    try:
        return read()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
    sys.exit(2)  # Snakemake would wrap an exception in a pointer to this line


# `configfile:` reads only UTF-8, and takes the last of two equal keys in silence.
# In a module, a config.yaml in the working folder is the importer's.
CONFIG_FILE = Path("config.yaml") if Path("config.yaml").exists() and not IMPORTED else ROOT / "config.yaml"
SETTINGS = checked(lambda: settings.load(SCHEMA, settings.read_file(CONFIG_FILE), config))
NETWORKS = checked(lambda: own_networks.by_name(SETTINGS["networks"]))

# These are no part of a rule, so that moving the folder reruns nothing. They are set on a cluster's nodes too.
os.environ.update(NOISY_CONSENSUS_PYTHON=sys.executable, NOISY_CONSENSUS_LAUNCHER=str(LAUNCHER))
os.environ.pop("MPLBACKEND", None)  # the figures need no screen, and a notebook's backend may be missing


wildcard_constraints:
    experiment="|".join([*experiments.PAPER, "scaling"]),
    family="|".join(experiments.SIZE_SWEEPS),
    network="[^/]+",


def source(path):
    """A file of the project. Its name is relative where it can be, so that moving the folder reruns nothing."""
    path = ROOT / path
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def job(script, *settings, **named):
    """A rule's params: its script, and the keyword arguments that the script's `main` gets beside its files.

    Each of `settings` is a key of the config, or a function of the wildcards that gives a dict. A value in
    `named` may be such a function too. Snakemake does not see imports, so a checksum stands for the code.
    """

    def as_json(wildcards):
        values = {}
        for entry in settings:
            values |= entry(wildcards) if callable(entry) else {entry: SETTINGS[entry]}
        text = json.dumps(values | {name: v(wildcards) if callable(v) else v for name, v in named.items()})
        # Snakemake's report puts params into its page as they are, and they may hold a user's text.
        return text.translate({ord(c): f"\\u{ord(c):04x}" for c in "<>&"})

    return {
        "script": script,
        "settings": as_json,
        "code": lambda wildcards: dependencies.checksum(LAUNCHER, ROOT / f"scripts/{script}.py"),
        "revision": lambda wildcards: drawn.revision(RESULTS, script, *wildcards),
    }


def command(*inputs, output=True):
    """The shell command that runs a rule's script on these named inputs."""
    words = ['"$NOISY_CONSENSUS_PYTHON" "$NOISY_CONSENSUS_LAUNCHER" {params.script} --log {log:q}']
    words += ["--revision {params.revision} --settings {params.settings:q}"]
    words += [f"--{name} {{input.{name}:q}}" for name in inputs]
    return " ".join(words + ["--output {output:q}"] * output)


def shown(path, caption, category):
    """An output that also goes into the report."""
    caption = str(ROOT / f"workflow/report/{caption}.rst")
    return report(path, caption=caption, category=category, labels={"file": Path(path).name})


def table(stem, caption, category="Tables"):
    """A table, as parquet and as CSV."""
    return [f"results/{stem}.parquet", shown(f"results/{stem}.csv", caption, category)]


def figure(stem, category, caption=None):
    """A figure, as PDF and as PNG."""
    return [f"figures/{stem}.pdf", shown(f"figures/{stem}.png", caption or Path(stem).name, category)]


def experiment_size(wildcards):
    return sizing.of_experiment(wildcards.experiment, SETTINGS)


def needs(size=lambda wildcards: sizing.SMALL):
    """A rule's memory and run time, from the size of its work."""
    return {
        "mem_mb": lambda wildcards: size(wildcards).mem_mb,
        "runtime": lambda wildcards: size(wildcards).minutes,
    }


def group_if_small(size, name="compute"):
    """On a cluster, small jobs share one submission and a large one has its own."""
    return lambda wildcards: name if size(wildcards).is_small else None


def changed_settings(wildcards):
    """For each experiment, the settings that differ from those of its published table."""
    published = checked(
        lambda: settings.load(SCHEMA, settings.read_file(ROOT / "workflow/expected/settings.yaml"))
    )
    return {name: experiments.changed(name, published, SETTINGS) for name in experiments.PAPER}
