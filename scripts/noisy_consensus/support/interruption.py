"""Ctrl-C during a search that has something to show at any moment."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SEARCHES: list[threading.Event] = []


@contextmanager
def stoppable() -> Iterator[threading.Event]:
    """Yield an event that Ctrl-C sets. The block should then end soon, and its caller keep what it has.

    In Python, Ctrl-C arrives as a KeyboardInterrupt, and ends the block at once.
    """
    _SEARCHES.append(stop := threading.Event())
    try:
        yield stop
    except KeyboardInterrupt:
        stop.set()
    finally:
        _SEARCHES.remove(stop)


def ask_to_stop() -> bool:
    """Ask the running search to stop. False if there is none, or it has been asked before."""
    waiting = [stop for stop in _SEARCHES if not stop.is_set()]
    for stop in waiting:
        stop.set()
    return bool(waiting)
