EXTENSIONS = ["persistence", "failures", "gain", "unequal_nodes", "scaling"]
EXTENSION_RESULTS = expand("results/extensions/{name}.{kind}", name=EXTENSIONS, kind=["parquet", "csv"])
EXTENSION_RESULTS += expand("figures/extensions/{name}.{kind}", name=EXTENSIONS, kind=["pdf", "png"])


rule sweep_persistence:
    """J against the persistence, for one family."""
    input:
        **code("extensions/sweep_persistence"),
    output:
        "results/extensions/persistence/{family}.parquet",
    log:
        "results/logs/sweep_persistence/{family}.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(lambda wildcards: sizing.SIMULATIONS),
    params:
        settings=given("max_nodes", "activation", "gain", "noise_variance", "seed", family=lambda w: w.family),
    shell:
        command()


rule concatenate_tables:
    """J against the persistence, for every family."""
    input:
        **code("extensions/concatenate_tables"),
        parts=expand("results/extensions/persistence/{family}.parquet", family=["star", "path", "complete"]),
    output:
        table("extensions/persistence", "persistence", "Beyond the paper"),
    log:
        "results/logs/concatenate_tables.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    shell:
        command("parts", settings=False)


rule plot_persistence:
    """How far agents that stay away are from independent ones."""
    input:
        **code("extensions/plot_persistence"),
        table="results/extensions/persistence.parquet",
    output:
        figure("extensions/persistence", "Beyond the paper"),
    log:
        "results/logs/plot_persistence.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    shell:
        command("table", settings=False)


rule compare_failures:
    """J when nodes fail, when links fail, and when a fixed number is active."""
    input:
        **code("extensions/compare_failures"),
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
        settings=given("gain", "noise_variance"),
    shell:
        command()


rule plot_failures:
    """The three models at the same probability that a link is on."""
    input:
        **code("extensions/plot_failures"),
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
    shell:
        command("table", settings=False)


rule sweep_gain:
    """J against the gain, and the best gain."""
    input:
        **code("extensions/sweep_gain"),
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
        settings=given("noise_variance"),
    shell:
        command()


rule plot_gain:
    """Where the best step lies."""
    input:
        **code("extensions/plot_gain"),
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
    shell:
        command("table", settings=False)


rule compute_unequal_nodes:
    """Each node's error on a network whose nodes differ."""
    input:
        **code("extensions/compute_unequal_nodes"),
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
        settings=given("gain", "noise_variance", "seed"),
    shell:
        command()


rule plot_unequal_nodes:
    """That network, coloured by activation, noise and error."""
    input:
        **code("extensions/plot_unequal_nodes"),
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
    shell:
        command("table", settings=False)


rule relate_to_resistance:
    """J / (d_max·R_ave), from the experiment `scaling`."""
    input:
        **code("extensions/relate_to_resistance"),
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
    shell:
        command("table", settings=False)


rule plot_scaling:
    """That ratio, between the limits of Proposition 2."""
    input:
        **code("extensions/plot_scaling"),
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
    shell:
        command("table", settings=False)
