# The files under the config key `networks`. Reading one is a checkpoint: its size sets what the next jobs need.

NETWORK_RESULTS = expand("results/networks/{name}.{kind}", name=NETWORKS, kind=["parquet", "csv"])
NETWORK_RESULTS += expand("figures/networks/{name}.{kind}", name=NETWORKS, kind=["pdf", "png"])


def file_size(wildcards):
    return sizing.of_file(Path(NETWORKS[wildcards.network].path))


def network_graph(wildcards):
    return checkpoints.read_network.get(network=wildcards.network).output


def network_size(wildcards):
    graph = Path(f"{RESULTS}networks/{wildcards.network}/graph.parquet")
    return sizing.of_network(graph, NETWORKS[wildcards.network].options, SETTINGS)


checkpoint read_network:
    """The network as an edge list, and its nodes' names and positions."""
    output:
        "results/networks/{network}/graph.parquet",
        "results/networks/{network}/details.parquet",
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


rule compute_network:
    """Its table, from the engine that `noisy-consensus index` uses."""
    input:
        graph=network_graph,
    output:
        expand("results/networks/{{network}}/{part}.parquet", part=["exact", "bounds", "drawing"]),
        table("networks/{network}", "network", "Your networks"),
    log:
        "results/logs/networks/{network}/compute_network.log",
    group:
        group_if_small(network_size)
    threads: lambda wildcards: network_size(wildcards).threads
    resources:
        **needs(network_size),
    params:
        **job("networks/compute_network", lambda w: NETWORKS[w.network].to_compute(SETTINGS)),
    shell:
        command("graph")


rule plot_network:
    """Its sweep of p or, with none, each node's error."""
    input:
        table="results/networks/{network}.parquet",
        drawing="results/networks/{network}/drawing.parquet",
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
        command("table", "drawing")
