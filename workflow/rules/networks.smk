# The files under the config key `networks`. Reading one is a checkpoint: its size sets what the next jobs need.

NETWORK_RESULTS = expand("results/networks/{name}.{kind}", name=NETWORKS, kind=["parquet", "csv"])
NETWORK_RESULTS += expand("figures/networks/{name}.{kind}", name=NETWORKS, kind=["pdf", "png"])


checkpoint read_network:
    """The network as an edge list."""
    output:
        "results/networks/{network}/graph.parquet",
    log:
        "results/logs/networks/{network}/read_network.log",
    group:
        group_if_small(file_size, "read")
    threads: 1
    resources:
        **needs(file_size),
    params:
        # The file is no input, because Snakemake would expand a <name> or {name} in its path.
        # Its checksum stands in: new content is a new setting.
        **job("networks/read_network", lambda w: NETWORKS[w.network].to_read),
    shell:
        command()


rule compute_network_exact:
    """Its exact index at each p."""
    input:
        graphs=network_graph,
    output:
        "results/networks/{network}/exact.parquet",
    log:
        "results/logs/networks/{network}/compute_exact.log",
    group:
        group_if_small(network_size)
    threads: lambda wildcards: network_size(wildcards).threads
    resources:
        **needs(network_size),
    params:
        **job("compute/compute_exact", lambda w: experiments.dynamics("p_sweep", SETTINGS)),
    shell:
        command("graphs")


rule compute_network_bounds:
    """Its bounds at each p."""
    input:
        graphs=network_graph,
    output:
        "results/networks/{network}/bounds.parquet",
    log:
        "results/logs/networks/{network}/compute_bounds.log",
    group:
        group_if_small(network_size)
    threads: lambda wildcards: network_size(wildcards).threads
    resources:
        **needs(network_size),
    params:
        **job("compute/compute_bounds", lambda w: experiments.dynamics("p_sweep", SETTINGS)),
    shell:
        command("graphs")


rule join_network_tables:
    """Its table."""
    input:
        exact="results/networks/{network}/exact.parquet",
        bounds="results/networks/{network}/bounds.parquet",
    output:
        table("networks/{network}", "network", "Your networks"),
    log:
        "results/logs/networks/{network}/join_tables.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("compute/join_tables"),
    shell:
        command("exact", "bounds")


rule plot_network:
    """Its p-sweep."""
    input:
        table="results/networks/{network}.parquet",
    output:
        figure("networks/{network}", "Your networks", "network"),
    log:
        "results/logs/networks/{network}/plot_network.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("networks/plot_network", name=lambda w: NETWORKS[w.network].title),
    shell:
        command("table")
