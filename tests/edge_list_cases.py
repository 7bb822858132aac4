"""Ordinary edge lists with their true networks, and the record of which of them each release read.

``python tests/edge_list_cases.py`` makes the record anew from the git history, as a change to the generator
or a new release requires. The tests need only the record.
"""

import hashlib
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

COUNT = 3000
RELEASES = ["6ef5321", "fd45d23"]
RECORD = Path(__file__).parent / "reading" / "released_edge_lists.json"
RIGHT, WRONG, REFUSED = "r", "w", "-"

WORDS = "Ann Bob Cy Dee Eve Flo Gus Hal Ida Joe Kim Lea Max Ned pump tank gw hub relay mp north".split()  # noqa: SIM905
NAMES = {
    "from 0": lambda rng, i: i,
    "from 1": lambda rng, i: i + 1,
    "with gaps": lambda rng, i: 7 * i + rng.randrange(7),
    "tens": lambda rng, i: 10 * (i + 1),
    "from 1001": lambda rng, i: 1001 + i,
    "as large as Unix times": lambda rng, i: 1_500_000_000 + 1000 * i + rng.randrange(1000),
    "lettered": lambda rng, i: f"n{i}",
    "words": lambda rng, i: WORDS[i] if i < len(WORDS) else f"{rng.choice(WORDS)}_{i}",
    "dotted": lambda rng, i: f"{1 + i // 9}.{1 + i % 9}",
    "addresses": lambda rng, i: f"10.0.{i // 20}.{1 + i % 20}",
}
WEIGHTS = {
    "ones": lambda rng: 1,
    "zeros": lambda rng: 0,
    "ratings": lambda rng: rng.randint(1, 5),
    "from zero": lambda rng: rng.randint(0, 3),
    "counts": lambda rng: rng.randint(1, 200),
    "shares": lambda rng: rng.randint(1, 99) / 100,
    "lengths": lambda rng: rng.randint(10, 9999) / 10,
    "times": lambda rng: 1_600_000_000 + rng.randrange(10**6),
}
HEADERS = ["source target", "Source Target", "from to", "u v", "x y", "node1 node2", "parent child", "i j"]
EXTRA_COLUMNS = {
    "label": lambda rng, u, v: rng.choice(["road", "rail", "ferry"]),
    "year": lambda rng, u, v: rng.randint(1990, 2020),
    "{0}_Label": lambda rng, u, v: f"L{u}",
    "{1}_Label": lambda rng, u, v: f"L{v}",
}


@dataclass(frozen=True)
class Case:
    """A file's text, the options of its user, and its true edges with their weights."""

    text: str
    options: dict
    edges: dict


def random_links(rng, nodes):
    """The links of a connected graph on 0, 1, ..., and how many of its first nodes are hubs or one side."""
    shape = rng.choice(["path", "ring", "star", "tree", "sparse", "sparse", "grid", "two sides", "complete"])
    if shape in ("path", "ring"):
        return [(i, (i + 1) % nodes) for i in range(nodes - (shape == "path"))], 0
    if shape == "star":
        return [(0, i) for i in range(1, nodes)], 1
    if shape == "grid":
        side = rng.randint(2, 5)
        across = [(i - 1, i) for i in range(nodes) if i % side]
        return sorted(across + [(i - side, i) for i in range(side, nodes)]), 0
    if shape == "complete":
        return list(itertools.combinations(range(min(nodes, 7)), 2)), 0
    if shape == "two sides":
        hubs = rng.randint(1, max(1, nodes // 3))
        links = {(rng.randrange(hubs), i) for i in range(hubs, nodes) for _ in range(rng.randint(1, 2))}
        return sorted(links | {(hub, hubs) for hub in range(hubs)}), hubs
    links = {(rng.randrange(i), i) for i in range(1, nodes)}
    if shape == "sparse":
        links |= {tuple(sorted(rng.sample(range(nodes), 2))) for _ in range(rng.randint(1, 2 * nodes))}
    return sorted(links), 0


def random_names(rng, nodes, hubs):
    """A name for each node. The hubs may be named in another style than the others."""
    style = rng.choice([*NAMES, *["from 0", "from 1"] * 3])
    names = [str(NAMES[style](rng, i)) for i in range(nodes)]
    if rng.random() < 0.3:
        rng.shuffle(names)
    if hubs and rng.random() < 0.5:
        style = rng.choice(list(NAMES))
        mixed = [str(NAMES[style](rng, i)) for i in range(hubs)] + names[hubs:]
        return mixed if len(set(mixed)) == nodes else names
    return names


def generate(seed):
    """One edge list: a shape, names, weights, an order of rows, a header and a delimiter, each by chance."""
    rng = random.Random(seed)
    nodes = rng.choice([3, 4, 5, 6, 8, 10, 15, 30, 60, 150])
    links, hubs = random_links(rng, nodes)
    names, options = random_names(rng, nodes + 2, hubs), {}
    kind = rng.choice([None] * 4 + [*WEIGHTS, "ratings"])
    present = len(set(itertools.chain(*links)))
    if kind == "from zero" and 2 * len(links) == present * (present - 1):
        kind = "ratings"  # where every pair is listed, a zero is no link
    rows = [[names[u], names[v], *([WEIGHTS[kind](rng)] if kind else [])] for u, v in links]
    if kind not in (None, "zeros", "from zero", "times") and rng.random() < 0.4:
        options["weights"] = "conductance"
    edges = {frozenset(row[:2]): row[2] if options else 1 for row in rows}

    habit = rng.choice(["none"] * 5 + ["both ways", "a loop", "a stray pair"])
    if habit == "both ways":
        rows += [[v, u, *rest] for u, v, *rest in rows]
    elif habit == "a loop":
        rows.insert(0, [rows[0][0], rows[0][0], *rows[0][2:]])
    elif habit == "a stray pair":
        rows.append([*names[-2:], *rows[0][2:]])
        options["largest_component"] = True
    if rng.random() < 0.5:
        rows = [[v, u, *rest] for u, v, *rest in rows]
    if rng.random() < 0.3:
        rng.shuffle(rows)

    if rng.random() < 0.35:
        header = rng.choice(HEADERS).split() + [rng.choice(["weight", "value"])] * bool(kind)
        extra = rng.choice([[], [], [], ["label"], ["year"], ["{0}_Label", "{1}_Label"]])
        rows = [row + [EXTRA_COLUMNS[name](rng, *row[:2]) for name in extra] for row in rows]
        rows.insert(0, header + [name.format(*header) for name in extra])
    if rng.random() < 0.05:
        options |= {"source_column": "1", "target_column": "2"}
    delimiter = rng.choice("  \t\t,,;|")
    top = rng.choice([""] * 6 + ["# made by hand\n", "% undirected\n", "My little test network of today\n"])
    return Case(top + "".join(delimiter.join(map(str, row)) + "\n" for row in rows), options, edges)


def checksum():
    """Changes with any of the cases, and so shows when the record is about other ones."""
    cases = [(case.text, case.options) for case in map(generate, range(COUNT))]
    return hashlib.sha256(json.dumps(cases).encode()).hexdigest()


def outcome(case, folder, **more_options):
    """Whether the package reads a case rightly or wrongly or refuses it, and its refusal."""
    import noisy_consensus as nc

    path = Path(folder) / "links.txt"
    path.write_text(case.text)
    try:
        with warnings.catch_warnings(action="ignore", category=nc.Notice):
            graph = nc.read_graph(path, **case.options | more_options)
    except nc.InputError as error:
        return REFUSED, error
    weighted = "weights" in case.options
    edges = {frozenset((u, v)): w if weighted else 1 for u, v, w in graph.edges(data="weight")}
    return RIGHT if edges == case.edges else WRONG, None


def outcomes_of(release):
    """A letter for each case, from running this file with that release's package."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(__file__).parents[1]
        archive = subprocess.check_output(["git", "archive", release, "scripts"], cwd=root)
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        environment = os.environ | {"PYTHONPATH": f"{folder}/scripts"}
        return subprocess.check_output([sys.executable, __file__, folder], env=environment, text=True).strip()


if __name__ == "__main__" and len(sys.argv) > 1:
    import noisy_consensus

    assert Path(noisy_consensus.__file__).is_relative_to(sys.argv[1]), "this is not the release's package"
    print("".join(outcome(generate(seed), sys.argv[1])[0] for seed in range(COUNT)))
elif __name__ == "__main__":
    record = {"checksum": checksum(), "outcomes": {release: outcomes_of(release) for release in RELEASES}}
    RECORD.write_text(json.dumps(record, indent=1) + "\n")
