FIGURES = "fig1_activation fig2_star fig3_path fig4_grids fig5_complete fig6_erdos_renyi fig7_p_sweep".split()
PAPER_FIGURES = expand("figures/{name}.{kind}", name=FIGURES, kind=["pdf", "png"])


def edge_probability(wildcards):
    return SETTINGS["edge_probability"] if wildcards.family == "erdos_renyi" else None


rule plot_activation:
    """Figure 1."""
    input:
        table="results/activation.parquet",
    output:
        figure("fig1_activation", "Figures of the paper"),
    log:
        "results/logs/plot_activation.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("plot/plot_activation"),
    shell:
        command("table")


rule plot_size_sweep:
    """Figures 2, 3, 5 and 6."""
    input:
        table="results/{family}.parquet",
    output:
        figure("fig{number}_{family}", "Figures of the paper", "size_sweep"),
    log:
        "results/logs/{family}/plot_figure_{number}.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("plot/plot_size_sweep", "gain", edge_probability=edge_probability),
    shell:
        command("table")


rule plot_grids:
    """Figure 4."""
    input:
        table="results/grid.parquet",
    output:
        figure("fig4_grids", "Figures of the paper"),
    log:
        "results/logs/plot_grids.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("plot/plot_grids", "gain"),
    shell:
        command("table")


rule plot_p_sweep:
    """Figure 7."""
    input:
        table="results/p_sweep.parquet",
    output:
        figure("fig7_p_sweep", "Figures of the paper"),
    log:
        "results/logs/plot_p_sweep.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("plot/plot_p_sweep", "gain", "edge_probability"),
    shell:
        command("table")
