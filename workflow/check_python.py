"""Say before `make` installs anything if this Python will not do. Any Python 3 can run this."""

import os
import shutil
import sys
import sysconfig

OLDEST = (3, 11)
NEWEST_WITH_WHEELS = (3, 13)
"""Snakemake needs `immutables`, which has no wheel for a later Python."""


def obstacle(version: "tuple[int, ...]", can_compile: bool) -> "str | None":
    """Why the locked dependencies cannot be installed, if they cannot."""
    name = ".".join(map(str, version))
    other = "use a Python from 3.11 to 3.13, as in `make PYTHON=python3.13`, or conda with environment.yaml"
    if version < OLDEST:
        return "error: Python " + name + " is too old; " + other
    if version > NEWEST_WITH_WHEELS and not can_compile:
        cause = "some dependencies have no wheel, and need a C compiler and Python's headers"
        return "error: on Python " + name + " " + cause + "; install those, or " + other
    return None


def has_compiler() -> bool:
    """Whether an extension module could be built."""
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
    headers = os.path.join(sysconfig.get_path("include"), "Python.h")
    return bool(shutil.which(compiler)) and os.path.exists(headers)


if __name__ == "__main__":
    sys.exit(obstacle(sys.version_info[:2], has_compiler()))
