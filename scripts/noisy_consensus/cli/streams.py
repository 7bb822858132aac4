"""The standard streams: safe when closed, full or broken, and never silent for long."""

import io
import os
import sys
import time
from typing import Any

PATIENCE = 3.0
"""After this many seconds of silence a run says that it is alive. A long run says so less often."""


class _Lenient(io.FileIO):
    """A notice that cannot be delivered must not cost the result."""

    started = last_write = time.monotonic()
    mid_line = False

    def write(self, data: Any) -> int:
        if data:
            _Lenient.last_write, _Lenient.mid_line = time.monotonic(), bytes(data[-1:]) != b"\n"
        try:
            return super().write(data)
        except OSError:
            return len(data)


def prepare() -> bool:
    """Make all three streams safe to use. Returns whether anyone will see what goes to stdout."""
    has_stdout = sys.stdout is not None
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:  # closed: the next file to be opened would take its number
            os.dup2(os.open(os.devnull, os.O_RDWR), number)
            os.set_inheritable(number, True)
            setattr(sys, name, os.fdopen(number, "w" if number else "r", closefd=False))
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    sys.stderr = io.TextIOWrapper(
        _Lenient(2, "w", closefd=False), sys.stderr.encoding, "replace", write_through=True
    )
    return has_stdout


def break_silence() -> None:
    """Give a sign of life if none has come for a while. One call into a library can count no progress."""
    now = time.monotonic()
    elapsed = now - _Lenient.started
    wait = (
        min(max(PATIENCE, elapsed / 4), 10 * PATIENCE) + 2 * PATIENCE * _Lenient.mid_line
    )  # a bar is showing
    if now - _Lenient.last_write > wait:
        sys.stderr.write("\n" * _Lenient.mid_line + f"Still working, after {elapsed:.0f} s\n")
