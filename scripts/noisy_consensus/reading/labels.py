"""What the name of a column or an attribute says about its content."""

import re

_USUAL = re.compile(r"(?:edge|link)?(?:weights?|w|wt|values?)")
_LIKELY = re.compile(
    r"(?:edge|link|arc|line|path|total)?"
    r"(?:(?:weight|conductance|resistance|strength|cost|length|distance|count)s?|capacity|capacities)"
)
_PROBABILITY = re.compile(
    r"(?:link)?prob(?:ability|abilities)?|p[dr]r|reliability|availability|delivery|success"
)
RELATIONS = "p[pdrm]|rc|cr|gl|mp|[-=<>]{1,3}"  # Cytoscape's names for the kinds of link, and arrows
_COUNT = "(?:no?|num|number)(?:of)?"
_ROLES = {
    "name": r"|(?:edge|osm)?id|key|index|label|name|unnamed\d*|indexlevel\d*",
    "status": r"(?:br|branch|line|link|edge|initial|from|to)?status|(?:is)?(?:inservice|active|enabled)",
    "outage": r"outofservice|outserv",
    "parallel": rf"(?:{_COUNT})?(?:parallel|circuits|parallellines)|{_COUNT}lines",
    # What precedes the ends in a table with no header is a time or a row's number, and no weight.
    "time": r"t|time|timestamp|date|datetime|day|year|(?:start|end)(?:time|date)?|column1",
    "relation": r"relation(?:ship)?|interaction|layer(?:id)?",
}
_ROLE = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _ROLES.items()))


def keyword(label: object) -> str:
    """A label without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(label).casefold())


def words(label: str) -> list[str]:
    """The words of a label such as edge_count, edgeCount or count2."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).casefold())


def is_usual_weight(label: str) -> bool:
    """Whether this is what programs call the weights."""
    return bool(_USUAL.fullmatch(keyword(label)))


def is_weight_label(label: str) -> bool:
    """Whether a column of this name is likely to hold weights."""
    return is_usual_weight(label) or any(map(_LIKELY.fullmatch, words(label)))


def role(label: str) -> str | None:
    """What a column of this name holds: a key of `_ROLES`, "weight", "probability", or None if unknown."""
    if found := _ROLE.fullmatch(keyword(re.sub(r"(?<=\w) ?\((?!column).*\)$", "", label))):  # without a unit
        return found.lastgroup
    if is_weight_label(label):
        return "weight"
    parts = set(words(label))
    failing = parts & {"loss", "failure", "fail", "outage", "error", "drop", "time", "delay"}
    return "probability" if any(map(_PROBABILITY.fullmatch, parts)) and not failing else None


def find_label(labels: list[str], wanted: str) -> list[int]:
    """The positions of the labels that are ``wanted``: exactly, or failing that in another spelling."""
    exact = [i for i, label in enumerate(labels) if label == wanted.strip()]
    return exact or [i for i, label in enumerate(labels) if keyword(label) == keyword(wanted) != ""]


def column_number(name: str | None) -> int | None:
    """The position of a column that is given by its number from 1."""
    return int(name) - 1 if name and re.fullmatch(r"[0-9]{1,6}", name) else None


def is_wanted(label: str, named: list[str]) -> bool:
    """Whether to keep an attribute however many others there are. The options have ``named`` some."""
    return role(label) not in (None, "name") or keyword(label) in map(keyword, named)
