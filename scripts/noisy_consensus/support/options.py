"""An option is declared once, as a dataclass field. Its flag, keyword and config key follow from that.

Nothing heavy is imported here or where options are declared, so that `--help` answers at once.
"""

import argparse
import dataclasses
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

Options = TypeVar("Options")


@dataclass(frozen=True)
class Option:
    """How an option is typed, at the command line or in a config file."""

    help: str
    kind: Callable[[str], Any] = str
    """float, int, bool, Path for an input file, or another function of the text."""
    metavar: str | None = None
    choices: Collection[str] | None = None
    many: bool = False


def option(help: str, kind: Callable[[str], Any] = str, *, default: Any = None, **more: Any) -> Any:
    """A field that is an option. A bool that defaults to None is a question: ``--x`` or ``--no-x``."""
    return dataclasses.field(default=default, metadata={"option": Option(help, kind, **more)})


def switch(help: str) -> Any:
    """A field that is off unless its flag is given."""
    return option(help, bool, default=False)


def declared(*classes: type) -> dict[str, Option]:
    """The options of these dataclasses, by name. A field that only Python can give is left out."""
    fields = [field for kind in classes for field in dataclasses.fields(kind)]
    return {field.name: field.metadata["option"] for field in fields if "option" in field.metadata}


def flag(name: str) -> str:
    """The command-line spelling of an option."""
    return "--" + name.replace("_", "-")


def add_flags(group: argparse._ActionsContainer, kind: type, hidden: Collection[str] = ()) -> None:
    """Add a flag for each option of a dataclass, stored under the field's name."""
    defaults = {field.name: field.default for field in dataclasses.fields(kind)}
    for name, how in declared(kind).items():
        text = argparse.SUPPRESS if name in hidden else how.help.replace("%", "%%")
        if how.kind is bool:
            action: Any = argparse.BooleanOptionalAction if defaults[name] is None else "store_true"
            group.add_argument(flag(name), action=action, help=text)
        else:
            more: dict[str, Any] = {"nargs": "+"} if how.many else {}
            more |= {"type": how.kind, "metavar": how.metavar, "choices": how.choices}
            group.add_argument(flag(name), default=defaults[name], help=text, **more)


def pick(kind: type[Options], values: Mapping[str, Any]) -> Options:
    """The dataclass ``kind``, filled from those values that have the names of its fields."""
    names = {field.name for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    return kind(**{name: value for name, value in values.items() if name in names})
