"""The sizes beyond which input is refused. docs/reference/files.md states them."""

from noisy_consensus.support.errors import InputError

BYTES = 2**31  # of a file, and of its content once decompressed
EXPANSION = 200  # content over compressed size ...
EXPANSION_FROM = 2**27  # ... for content of more bytes than this
NESTING = 100
SECTIONS = 10_000  # of a Pajek file
ATTRIBUTES = 64  # kept for each edge as candidates for the weight
NODES = 20_000_000
EDGES = 100_000_000
LINES = 200_000_000
CELLS = 500_000_000
SHEET_CELLS = 50_000_000  # of a spreadsheet, with the empty ones before each row's last


def expanded(size: int) -> int:
    """The most bytes that a compressed file of this size may hold."""
    return min(BYTES, max(EXPANSION_FROM, EXPANSION * size))


def check(origin: str, count: int, limit: int, what: str) -> None:
    """Refuse a count above its limit."""
    if count > limit:
        raise InputError(
            f"{count:,} {what} are more than the limit of {limit:,}",
            place=origin,
            advice="check that this is the right input, or use a part of the network",
        )
