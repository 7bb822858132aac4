"""The way in: a file, a networkx graph or a matrix becomes a checked network."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from noisy_consensus.graphs.network import Floats, Indices, Network
from noisy_consensus.reading import files, objects
from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.loaded import Loaded
from noisy_consensus.reading.options import CHOICES, ReadOptions, column_name
from noisy_consensus.reading.repair import Pairs, build_network, merged_weights
from noisy_consensus.reading.text import decode
from noisy_consensus.reading.weights import notify_ignored
from noisy_consensus.support.errors import InputError, notify

if TYPE_CHECKING:
    import networkx as nx

_MEANINGS = ("conductance", "resistance")


def load(graph: Any, options: ReadOptions) -> Loaded:
    """The network of `load_network`, with what else its source says about it."""
    return Loaded(load_network(graph, options))


def load_network(graph: Any, options: ReadOptions) -> Network:
    """The connected network that a path, a networkx graph or an adjacency matrix describes.

    Its weights are conductances, all 1 unless ``options`` asks for weights. ``graph`` is left unchanged.
    """
    is_path = isinstance(graph, str | os.PathLike)
    with files.within_memory(os.fsdecode(graph) if is_path else "the graph"):
        if is_path:
            edges = _file_edges(os.fsdecode(graph), options)
        elif objects.is_instance(graph, "networkx", "Graph"):
            options = _as_read(graph.graph, options)
            edges = objects.networkx_edges(graph, options)
        else:
            edges = objects.array_edges(graph)
        network, _, _ = build_network(edges, options)
        if options.weights is None:
            notify_ignored(edges, options)
        return network


def read_graph(
    path: str | os.PathLike[str],
    *,
    weights: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    weight_column: str | int | None = None,
    largest_component: bool = False,
    symmetrize: bool = False,
    parallel_edges: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    comments: bool | None = None,
) -> nx.Graph:
    """Read a network file as a connected, undirected graph with no loops or repeated edges.

    The file is an edge list, an adjacency matrix, GraphML, GML, GEXF, Pajek, Matrix Market or parquet,
    compressed or not. Whatever is left out or assumed is reported as a `Notice` warning.

    Parameters
    ----------
    weights : "ignore", "conductance" or "resistance"
        What the file's weights mean. The edge attribute ``weight`` holds them in the file's own units, and
        ``graph.graph["weights"]`` records the meaning, which `noise_index` then follows. By default usable
        weights are kept with no meaning, and count only if `noise_index` is given one.
    source_column, target_column, weight_column : str or int
        A column's name, or its number from 1. ``weight_column`` also names an edge attribute.
    largest_component : bool
        Keep the largest component of a disconnected graph.
    symmetrize : bool
        Accept a directed graph, joining nodes that have an edge in either direction.
    parallel_edges : "sum"
        Add up the conductances of repeated edges. It needs ``weights``.
    format : "edgelist", "matrix", "graphml", "gexf", "gml", "pajek", "mtx" or "parquet"
    encoding : str
    delimiter : "tab", "semicolon", "comma", "pipe" or "space"
    decimal : "point" or "comma"
    header, comments : bool
        Whether a table's first row is a header, and whether lines that start with #, % or // are comments.
        These last six are found from the content, and a refusal names the one that is needed.

    Raises
    ------
    InputError
        If the file cannot be read, can be read in two ways, or is not a connected, undirected graph.
    """
    import networkx as nx

    options = ReadOptions(
        weights=weights,
        source_column=column_name(source_column),
        target_column=column_name(target_column),
        weight_column=column_name(weight_column),
        largest_component=largest_component,
        symmetrize=symmetrize,
        parallel_edges=parallel_edges,
        format=format,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        comments=comments,
    )
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_graph takes a file's path, not a value of type {type(path).__name__}")
    with files.within_memory(os.fsdecode(path)):
        edges = _file_edges(os.fsdecode(path), options)
        network, kept, given = build_network(edges, options)
        graph = nx.Graph()
        values: Floats | None = given if options.weighted else None
        if options.weights is None:
            values = _undecided_weights(edges, kept, options, graph.graph)
        else:
            graph.graph["weights"] = options.weights
        names = network.names
        ends = [[names[node] for node in end.tolist()] for end in (network.source, network.target)]
        graph.add_nodes_from(names)
        if values is None:
            graph.add_edges_from(zip(*ends, strict=True))
        else:
            graph.add_weighted_edges_from(zip(*ends, values.tolist(), strict=True))
        return graph


def _undecided_weights(
    edges: Edges, kept: Indices, options: ReadOptions, record: dict[str, str]
) -> Floats | None:
    """Weights that can be given a meaning later. Why a meaning cannot be given goes into ``record``."""
    pairs, usable = Pairs.of(edges), []
    for meaning in _MEANINGS:
        try:
            if not edges.attributes and len(pairs.order) == len(pairs.starts):
                return None
            usable.append(merged_weights(edges, pairs, replace(options, weights=meaning), trial=True)[kept])
        except InputError as error:
            record[f"not_{meaning}"] = str(error)
    if len(usable) == 2 and not np.array_equal(usable[0], usable[1]):
        problem = f"{edges.origin}: its weights depend on their meaning; give weights= to read_graph itself"
        record.update({f"not_{meaning}": problem for meaning in _MEANINGS})
        usable = []
    if not usable:
        notify_ignored(edges, options)
    return usable[0] if usable else None


def _as_read(record: dict[Any, Any], options: ReadOptions) -> ReadOptions:
    """The options for a graph, given what `read_graph` recorded in it."""
    recorded = record.get("weights")
    if isinstance(recorded, str) and recorded in CHOICES["weights"]:
        if options.weights not in (None, "ignore", recorded):
            raise InputError(
                f'the graph was read with weights="{recorded}", not "{options.weights}"; '
                "read it again with the meaning that you want"
            )
        return replace(options, weights=options.weights or recorded)
    if problem := record.get(f"not_{options.weights}"):
        raise InputError(f"read_graph could not keep the weights as {options.weights}s: {problem}")
    return options


def _file_edges(path: str, options: ReadOptions) -> Edges:
    """Hand a file to the reader of its format, importing only that one."""
    data = files.read_bytes(path)
    kind = options.format or ("parquet" if files.is_parquet(data) else None)
    text = ""
    if kind != "parquet":
        text = decode(data, path, options.encoding)
        if not text or text.isspace():
            raise InputError(f"{path}: the file is empty; check the program that wrote it")
        kind = kind or files.detect_format(text, path)
    if kind == "parquet":
        from noisy_consensus.reading.formats.parquet import parquet_edges

        return parquet_edges(data, path, options)
    del data
    if kind in ("table", "edgelist", "matrix"):
        from noisy_consensus.reading.tables.edge_list import table_edges

        return table_edges(text, path, options)
    if options.source_column:
        notify(f"{path}: --source-column and --target-column are for tables, and have no effect on this file")
    if kind == "mtx":
        from noisy_consensus.reading.formats.matrix_market import matrix_market_edges

        return matrix_market_edges(text, path, options)
    if kind == "pajek":
        from noisy_consensus.reading.formats.pajek import pajek_edges

        return pajek_edges(text, path, options)
    if kind == "gml":
        from noisy_consensus.reading.formats.gml import gml_edges

        return gml_edges(text, path, options)
    from noisy_consensus.reading.formats.xml_graphs import xml_edges

    return xml_edges(text, path, options)
