# A plot takes no setting from the config. Its labels come from the stamp of its table.

FIGURES = "fig1_activation fig2_star fig3_path fig4_grids fig5_complete fig6_erdos_renyi fig7_p_sweep".split()
PAPER_FIGURES = expand("figures/{name}.{kind}", name=FIGURES, kind=["pdf", "png"])


rule plot_activation:
    """Figure 1."""
    input:
        stamp=stamp_of("plot_activation"),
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
        stamp=stamp_of("plot_size_sweep"),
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
        **job("plot/plot_size_sweep"),
    shell:
        command("table")


rule plot_grids:
    """Figure 4."""
    input:
        stamp=stamp_of("plot_grids"),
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
        **job("plot/plot_grids"),
    shell:
        command("table")


rule plot_p_sweep:
    """Figure 7."""
    input:
        stamp=stamp_of("plot_p_sweep"),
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
        **job("plot/plot_p_sweep"),
    shell:
        command("table")
