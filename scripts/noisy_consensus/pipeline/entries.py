"""What the config keys ``networks`` and ``replays`` share: each lists files, with a command's options."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path, PurePath
from typing import Any, Protocol, TypeVar

from noisy_consensus.pipeline import spelling
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import Option

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class _Titled(Protocol):
    @property
    def title(self) -> str: ...


Entry = TypeVar("Entry", bound=_Titled)


def by_name(
    entries: Sequence[str | Mapping[str, Any]], key: str, checked: Callable[[Mapping[str, Any]], Entry]
) -> dict[str, Entry]:
    """The entries under the names of their outputs, which have only letters, digits, '-' and '_'."""
    named: dict[str, Entry] = {}
    for given in entries:
        try:
            entry = checked({"path": given} if isinstance(given, str) else given)
        except InputError as error:
            raise InputError(f"in the setting '{key}': {error}") from None
        name = re.sub(r"[^\w-]+", "_", entry.title).strip("_-")[:100] or key.removesuffix("s")
        if name.lower() in map(str.lower, named):
            raise InputError(f"in the setting '{key}': two are named '{name}'; give one another 'name'")
        named[name] = entry
    return named


def title(entry: Mapping[str, Any]) -> str:
    """An entry's ``name``, or else that of its file."""
    return entry.get("name") or PurePath(re.sub(r"(?i)\.gz$", "", os.path.normpath(entry["path"]))).stem


def existing_file(name: object) -> str:
    """The path of a file that can be read."""
    path = os.path.normpath(os.path.expanduser(str(name)))
    if not os.path.isfile(path):
        raise InputError(f"there is no file {name}")
    if not os.access(path, os.R_OK):
        raise InputError(f"there is no permission to read {name}")
    return path


def typed(key: str, value: Any, how: Option) -> Any:
    """A value as its option takes it. A config file leaves every value as text."""
    if how.kind is bool:
        if str(value).lower() not in _TRUTHS:
            raise InputError(f"'{key}' must be true or false, not {value!r}")
        return _TRUTHS[str(value).lower()]
    if how.kind in (int, float):
        if (number := spelling.number(value, whole=how.kind is int)) is None:
            raise InputError(f"'{key}' must be a number, not {value!r:.80}")
        return number
    if how.many:
        return [str(item) for item in (value if isinstance(value, list) else [value])]
    if how.kind is str and how.check and isinstance(value, list):  # its flag takes a list with commas
        return ",".join(map(str, value))
    return existing_file(value) if how.kind is Path else str(value)
