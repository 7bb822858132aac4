"""The entries of the config key ``networks``, checked and named."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from noisy_consensus.engine.options import ModelOptions, written_options
from noisy_consensus.engine.request import Request
from noisy_consensus.models.base import Model
from noisy_consensus.models.declaration import Capability
from noisy_consensus.pipeline import spelling
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError, refuse_unknown
from noisy_consensus.support.options import Option, declared, pick

OPTIONS = (
    declared(ReadOptions, Request) | written_options() | {"seed": Option("fixes whatever is random", int)}
)
"""The keys of an entry beside ``path`` and ``name``. They are the options of `index`."""
INPUTS = ("path", *(key for key, option in OPTIONS.items() if option.kind is Path))
"""The keys whose values are files."""
_RANDOM_METHODS = ("estimate", "simulate", "bounds_only")
"""The options with which the workflow's seed matters."""
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class OwnNetwork:
    """A user's file, the title of its figure, and its options. ``activation`` is a list, in rising order."""

    path: str
    title: str
    options: dict[str, Any]

    @property
    def read_options(self) -> dict[str, Any]:
        """The options that say how to read the file."""
        return {key: value for key, value in self.options.items() if key in declared(ReadOptions)}

    @property
    def files_to_read(self) -> list[str]:
        """The files that decide the graph."""
        return [self.path, *(path for key, path in self.read_options.items() if key in INPUTS)]

    @property
    def files_in_options(self) -> list[str]:
        """The files that its options name, such as a node table."""
        return [path for key, path in self.options.items() if key in INPUTS]

    @property
    def model_kind(self) -> type[Model]:
        """The kind of model that its options choose."""
        return ModelOptions.pick({**self.options, "activation": None}).kind

    def to_compute(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Its options, and the workflow's settings that apply to it. No other setting reruns its table."""
        given = {key for key, value in self.options.items() if value is not False}
        kind, keys = self.model_kind, []
        if kind.declaration.takes("activation") and "activation" not in given:
            keys.append("activation_sweep")
        takes_gain = kind.declaration.can_give(Capability.STEP) and not kind.has_own_gain()
        if takes_gain and given.isdisjoint({"gain", "step"}):
            keys.append("gain")
        if "noise_variance" not in given:
            keys.append("noise_variance")
        if "seed" not in given and not given.isdisjoint(_RANDOM_METHODS):
            keys.append("seed")
        return {"options": self.options, "shared": {key: settings[key] for key in keys}}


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


def refuse_as_settings(keys: Collection[str]) -> None:
    """Say where an option of a network belongs, if one was given as a setting of the whole workflow."""
    for key in keys:
        if key in OPTIONS:
            raise InputError(
                f"'{key}' is no setting of the paper's experiments. It belongs in an entry of 'networks', "
                f"as in networks: [{{path: links.csv, {key}: ...}}]"
            )


def _checked(entry: Mapping[str, Any]) -> OwnNetwork:
    refuse_unknown(entry, ["path", "name", *OPTIONS], "key")
    path = _file(entry["path"])
    options = {key: _typed(key, entry[key]) for key in sorted(entry.keys() & OPTIONS)}
    pick(ReadOptions, options)
    pick(Request, options)
    for p in options.get("activation", [None]):
        ModelOptions.pick(options | {"activation": p})
    checking.integer("'seed'", options.get("seed", 0), 0)
    return OwnNetwork(path, entry.get("name") or PurePath(re.sub(r"(?i)\.gz$", "", path)).stem, options)


def _file(name: object) -> str:
    path = os.path.normpath(os.path.expanduser(str(name)))
    if not os.path.isfile(path):
        raise InputError(f"there is no file {name}")
    if not os.access(path, os.R_OK):
        raise InputError(f"there is no permission to read {name}")
    return path


def _typed(key: str, value: Any) -> Any:
    """A value as its option takes it. A config file leaves every value as text."""
    if key == "activation":
        sweep = sorted(_as_number(key, p) for p in (value if isinstance(value, list) else [value]))
        if not sweep or len(set(sweep)) < len(sweep):
            raise InputError(
                f"'activation' must be a number or a list of different numbers, not {value!r:.80}"
            )
        return sweep
    kind = OPTIONS[key].kind
    if kind is bool:
        if str(value).lower() not in _TRUTHS:
            raise InputError(f"'{key}' must be true or false, not {value!r}")
        return _TRUTHS[str(value).lower()]
    if kind in (int, float):
        return _as_number(key, value)
    return _file(value) if kind is Path else str(value)


def _as_number(key: str, value: Any) -> float:
    if (number := spelling.number(value, whole=OPTIONS[key].kind is int)) is None:
        raise InputError(f"'{key}' must be a number, not {value!r:.80}")
    return number
