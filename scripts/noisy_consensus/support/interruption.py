"""Ctrl-C during a search that has something to show at any moment."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_SEARCHES: list[threading.Event] = []
"""For each search that is running, the event that tells it to stop."""


@contextmanager
def stoppable() -> Iterator[threading.Event]:
    """Yield an event that Ctrl-C sets. The block should then end soon, and its caller keep what it has.

    In Python, Ctrl-C arrives as a KeyboardInterrupt, and ends the block at once.
    """
    stop = threading.Event()
    _SEARCHES.append(stop)
    try:
        yield stop
    except KeyboardInterrupt:
        stop.set()
    finally:
        _SEARCHES.remove(stop)


def ask_to_stop() -> bool:
    """Ask the running search to stop. Return False if there is none, or it has been asked before."""
    waiting = [stop for stop in _SEARCHES if not stop.is_set()]
    for stop in waiting:
        stop.set()
    if waiting:  # the solves under way can take minutes; a signal handler must not use print
        with suppress(OSError):
            os.write(2, b"\nstopping, with what has been found so far; a second Ctrl-C quits at once\n")
    return bool(waiting)
