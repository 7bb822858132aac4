# An extension NAME has results/extensions/NAME.parquet and .csv, and figures/extensions/NAME.pdf and .png.
# reproduction/verification/extensions/NAME.py checks its table.
EXTENSIONS = ["failures", "gain", "unequal_nodes", "scaling"]

for name in ("persistence", "absences", "large_grids", "weights", "rate"):

    include: f"extensions/{name}.smk"


EXTENSION_RESULTS = expand("results/extensions/{name}.{kind}", name=EXTENSIONS, kind=["parquet", "csv"])
EXTENSION_RESULTS += expand("figures/extensions/{name}.{kind}", name=EXTENSIONS, kind=["pdf", "png"])


rule check_extensions:
    """A few rows of each extension's table against a second computation."""
    input:
        stamp=stamp_of("check_extensions"),
        fresh=expand("results/extensions/{name}.parquet", name=EXTENSIONS),
        drawing="results/extensions/unequal_nodes/drawing.parquet",
    output:
        table("checks/extensions", "check_extensions", "Checks"),
    log:
        "results/logs/check_extensions.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(lambda wildcards: sizing.SIMULATIONS),
    params:
        **job("verify/check_extensions"),
    shell:
        command("fresh", "drawing")


rule verify_extensions:
    """It fails if that check does."""
    input:
        stamp=stamp_of("verify_extensions"),
        checks="results/checks/extensions.parquet",
    output:
        "results/checks/extensions-passed.txt",
    log:
        "results/logs/verify_extensions.log",
    localrule: True
    params:
        **job("verify/verify_extensions"),
    shell:
        command("checks")


rule compare_failures:
    """J when nodes fail, when links fail, and when a fixed number is active."""
    input:
        stamp=stamp_of("compare_failures"),
    output:
        table("extensions/failures", "failures", "Beyond the paper"),
    log:
        "results/logs/compare_failures.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/compare_failures", "gain", "noise_variance"),
    shell:
        command()


rule plot_failures:
    """The three models at the same probability that a link is on."""
    input:
        stamp=stamp_of("plot_failures"),
        table="results/extensions/failures.parquet",
    output:
        figure("extensions/failures", "Beyond the paper"),
    log:
        "results/logs/plot_failures.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/plot_failures"),
    shell:
        command("table")


rule sweep_gain:
    """J against the gain, and the best gain."""
    input:
        stamp=stamp_of("sweep_gain"),
    output:
        table("extensions/gain", "gain", "Beyond the paper"),
    log:
        "results/logs/sweep_gain.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/sweep_gain", "noise_variance"),
    shell:
        command()


rule plot_gain:
    """Where the best step lies."""
    input:
        stamp=stamp_of("plot_gain"),
        table="results/extensions/gain.parquet",
    output:
        figure("extensions/gain", "Beyond the paper"),
    log:
        "results/logs/plot_gain.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/plot_gain"),
    shell:
        command("table")


rule compute_unequal_nodes:
    """Each node's error on a network whose nodes differ."""
    input:
        stamp=stamp_of("compute_unequal_nodes"),
    output:
        "results/extensions/unequal_nodes/drawing.parquet",
        table("extensions/unequal_nodes", "unequal_nodes", "Beyond the paper"),
    log:
        "results/logs/compute_unequal_nodes.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/compute_unequal_nodes", "gain", "noise_variance", "seed"),
    shell:
        command()


rule plot_unequal_nodes:
    """That network, coloured by activation, noise and error."""
    input:
        stamp=stamp_of("plot_unequal_nodes"),
        table="results/extensions/unequal_nodes/drawing.parquet",
    output:
        figure("extensions/unequal_nodes", "Beyond the paper"),
    log:
        "results/logs/plot_unequal_nodes.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/plot_unequal_nodes"),
    shell:
        command("table")


rule relate_to_resistance:
    """J / (d_max·R_ave), from the experiment `scaling`."""
    input:
        stamp=stamp_of("relate_to_resistance"),
        table="results/scaling.parquet",
    output:
        table("extensions/scaling", "scaling", "Beyond the paper"),
    log:
        "results/logs/relate_to_resistance.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/relate_to_resistance"),
    shell:
        command("table")


rule plot_scaling:
    """That ratio, between the limits of Proposition 2."""
    input:
        stamp=stamp_of("plot_scaling"),
        table="results/extensions/scaling.parquet",
    output:
        figure("extensions/scaling", "Beyond the paper"),
    log:
        "results/logs/plot_scaling.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("extensions/plot_scaling"),
    shell:
        command("table")
