"""The entries of the config key ``networks``, checked and named."""

import dataclasses
import hashlib
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError, refuse_unknown

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class OwnNetwork:
    """A user's file, the title of its figure, and the keywords of `read_graph` for it."""

    path: str
    title: str
    options: dict[str, Any]

    @cached_property
    def to_read(self) -> dict[str, Any]:
        """All that decides the graph: where the file is, what it holds, and how to read it."""
        with open(self.path, "rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
        return {"path": self.path, "options": self.options, "checksum": checksum}


def by_name(entries: Sequence[str | Mapping[str, Any]]) -> dict[str, OwnNetwork]:
    """The networks under the names of their outputs, which have only letters, digits, '-' and '_'."""
    networks: dict[str, OwnNetwork] = {}
    for entry in entries:
        try:
            network = _checked({"path": entry} if isinstance(entry, str) else entry)
        except InputError as error:
            raise InputError(f"in the setting 'networks': {error}") from None
        name = re.sub(r"[^\w-]+", "_", network.title).strip("_-")[:100] or "network"
        if name.lower() in map(str.lower, networks):
            raise InputError(f"in the setting 'networks': two are named '{name}'; give one another 'name'")
        networks[name] = network
    return networks


def _checked(entry: Mapping[str, Any]) -> OwnNetwork:
    fields = {field.name: field for field in dataclasses.fields(ReadOptions)}
    refuse_unknown(entry, ["path", "name", *fields], "key")
    path = os.path.normpath(os.path.expanduser(entry["path"]))
    if not os.path.isfile(path):
        raise InputError(f"there is no file {entry['path']}")
    if not os.access(path, os.R_OK):
        raise InputError(f"there is no permission to read {entry['path']}")
    options: dict[str, Any] = {}
    for key in sorted(entry.keys() & fields):
        options[key] = str(entry[key])
        if "bool" in str(fields[key].type):
            if options[key].lower() not in _TRUTHS:
                raise InputError(f"'{key}' must be true or false, not {entry[key]!r}")
            options[key] = _TRUTHS[options[key].lower()]
    ReadOptions(**options)
    return OwnNetwork(path, entry.get("name") or PurePath(re.sub(r"(?i)\.gz$", "", path)).stem, options)
