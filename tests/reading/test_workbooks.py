"""What a workbook leaves out: empty cells at the ends of rows, and the results of formulas."""

import io
import re
import zipfile

import openpyxl
import pytest

from noisy_consensus.support.errors import InputError

PATH = "a-b b-c c-d"
NAMED = [["source", "target", "weight", "note"], ["a", "b", 1, "x"], ["b", "c", 2, "x"]]


def workbook(rows, result=None, computed=False):
    """Formulas have no result as openpyxl writes them, and 0 as XlsxWriter does."""
    book, written, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append([])  # so that a cell's row is not its place among the filled rows
    for row in rows:
        book.active.append(row)
    book.save(written)
    with zipfile.ZipFile(written) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            content = old.read(name).decode()
            if result is not None:
                content = re.sub("</f><v ?/>|</f><v></v>", f"</f><v>{result}</v>", content)
            if result == "":
                content = content.replace("><f>", ' t="str"><f>')
            new.writestr(name, content.replace('fullCalcOnLoad="1"', "") if computed else content)
    return changed.getvalue()


@pytest.mark.parametrize(
    ("rows", "pairs"),
    [
        ([*NAMED, ["c", "d"]], PATH),
        (
            [
                [None, *"abcd"],
                ["a", None, 1],
                ["b", 1, None, 1],
                ["c", None, 1, None, 1],
                ["d", None, None, 1],
            ],
            PATH,
        ),
        ([[None, 1], [1, None, 1], [None, 1, None, 1], [None, None, 1]], "0-1 1-2 2-3"),
        ([[*"abcd"], ["a", 0, 1, 0, 0], ["b", 1, 0, 1, 0], ["c", 0, 1, 0, 1], ["d", 0, 0, 1, 0]], PATH),
    ],
    ids=["edges", "matrix", "no names", "no corner"],
)
def test_rows_may_end_in_empty_cells(read, rows, pairs):
    assert read(workbook(rows)).pairs == pairs


def test_a_sheet_may_be_an_adjacency_list(read):
    content = workbook([[*"abcde"], [*"bc"], [*"cd"]])
    assert read(content, format="adjlist").pairs == "a-b a-c a-d a-e b-c c-d"


@pytest.mark.parametrize("result", [None, 0])
@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([*NAMED, ["c", "d", "=1+1"]], "C5"),
        ([*NAMED, ["c", "=A2", 1]], "B5"),
        ([["source", "target", "status"], ["a", "b", 1], ["b", "c", "=C3"]], "C4"),
        ([[0, 1, "=2-1"], [1, 0, 1], ["=2-1", 1, 0]], "C2"),
    ],
    ids=["weight", "node", "status", "entry"],
)
def test_a_formula_that_was_never_computed_is_refused(read, rows, cell, result):
    with pytest.raises(InputError, match=f"the formula in cell {cell} has never been computed"):
        read(workbook(rows, result))


@pytest.mark.parametrize("result", [None, 0])
def test_such_a_formula_does_no_harm_in_a_column_that_is_not_used(read, result):
    assert read(workbook([*NAMED, ["c", "d", 3, "=C5*2"]], result), weights="conductance").weights == [
        1,
        2,
        3,
    ]


@pytest.mark.parametrize(
    ("result", "computed", "pairs"), [(0, True, "0-1 1-2"), ("", True, "0-1 1-2"), (1, False, "0-1 0-2 1-2")]
)
def test_a_formula_counts_by_its_stored_result(read, result, computed, pairs):
    assert read(workbook([[0, 1, "=A9"], [1, 0, 1], ["=A9", 1, 0]], result, computed)).pairs == pairs
