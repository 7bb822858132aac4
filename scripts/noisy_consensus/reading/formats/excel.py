"""Excel workbooks. A sheet becomes delimited text, so that it follows the rules of other tables."""

from __future__ import annotations

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from noisy_consensus.reading import files, limits
from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.tables import edge_list
from noisy_consensus.reading.tables.columns import recognised_ends
from noisy_consensus.reading.tables.coordinates import named_axes
from noisy_consensus.reading.tables.headers import TITLES
from noisy_consensus.support import progress
from noisy_consensus.support.errors import InputError, notify
from noisy_consensus.support.packages import needed_for

_ROWS = 2**20  # Excel's own limit
# A formula whose result was never stored would read as an empty cell, which in a matrix is 0.
_UNCOMPUTED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')


def fits(data: bytes, has_suffix: bool) -> bool:
    """A zip archive is a workbook if it has one."""
    return "xl/workbook.xml" in files.zip_names(data)


def read(data: bytes, origin: str, options: ReadOptions) -> Edges:
    """The edges of a sheet, be it an edge list, a matrix or a list of coordinates."""

    def is_header(row: list[str]) -> bool:
        return bool(named_axes(row) if options.radius else recognised_ends(row, options))

    text = sheet_text(data, origin, is_header, options, "give --sheet with one of")
    edges = edge_list.read(text, origin, replace(options, delimiter="pipe"))
    return edges if options.radius else replace(edges, format="xlsx")


def sheet_text(
    data: bytes, origin: str, is_header: Callable[[list[str]], bool], options: ReadOptions, advice: str
) -> str:
    """The sheet that ``options`` names, or the only one that is filled or has a fitting header."""
    with needed_for("reading a workbook"):
        from openpyxl import load_workbook

    members = files.unzipped(data, origin)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _chosen(book.worksheets, origin, is_header, options.sheet, advice)
            if cell := _UNCOMPUTED.search(members.get(getattr(sheet, "_worksheet_path", ""), b"")):
                raise InputError(
                    f"the formula in cell {cell[1].decode()} has no stored result",
                    place=origin,
                    advice="open the workbook in a spreadsheet program and save it",
                )
            del members
            return _text(sheet, origin, "," if options.decimal == "comma" else ".")
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error of its own for a faulty workbook
        raise InputError(
            "not a sound .xlsx workbook", place=origin, advice="open it and save it again, or as CSV"
        ) from None


def _chosen(
    sheets: list[Any], origin: str, is_header: Callable[[list[str]], bool], wanted: str | None, advice: str
) -> Any:
    heads = {}
    for sheet in sheets:
        rows = (row for row in _rows(sheet, origin) if row.count(None) < len(row))
        if head := [
            ["" if cell is None else str(cell).strip() for cell in row] for row in islice(rows, TITLES)
        ]:
            heads[sheet.title] = head
    if not heads:
        raise InputError("the workbook is empty", place=origin, advice="check the program that wrote it")
    found = [title for title in heads if not wanted or title.casefold() == wanted.casefold()]
    if len(found) > 1:
        found = [title for title in found if any(map(is_header, heads[title]))]
        if len(found) == 1:
            notify(f"{origin}: took the sheet {quoted(found[0])}, of {listed(heads)}, by its header")
    if len(found) != 1:
        problem = f"no filled sheet is called {quoted(wanted)}" if wanted else "there are several sheets"
        raise InputError(problem, place=origin, advice=f"{advice} {listed(found or heads, 20)}")
    others = [title for title in heads if title != found[0] and any(map(is_header, heads[title]))]
    if others:
        notify(f"{origin}: left out {listed(others)}, of the same kind; to count them, merge the sheets")
    return next(sheet for sheet in sheets if sheet.title == found[0])


def _rows(sheet: Any, origin: str) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # programs declare sizes that are too small, or vast
    cells = 0
    for number, row in enumerate(sheet.values, 1):
        cells += len(row)
        limits.check(origin, number, _ROWS, "or more rows")
        limits.check(origin, cells, limits.SHEET_CELLS, "or more cells")
        yield row


def _text(sheet: Any, origin: str, mark: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="|", lineterminator="\n")
    with progress.bar(f"Reading {origin}", None, "row") as advance:
        for row in _rows(sheet, origin):
            writer.writerow([repr(cell).replace(".", mark) if type(cell) is float else cell for cell in row])
            limits.check(origin, text.tell(), limits.BYTES, "or more bytes after decompression")
            advance(1)
    return text.getvalue()
