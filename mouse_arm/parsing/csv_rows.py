"""Cells and rows of CSV, for the readers of DH tables and of count logs."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from mouse_arm.errors import InputError

MOST_TITLE_LINES = 200

_NUMERIC = re.compile(r"[-+−–]?\s*[.,]?\d")
_BEFORE_COMMA = re.compile(r"[^.]*\d")
_AFTER_COMMA = re.compile(r"\d+([eE][-+]?\d+|\D*)")
_MOST_NAMED = 12  # columns in one message


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def advice_for_short_row(line: str, otherwise: str) -> str:
    """The fix for a row with too few cells. An unpaired quote means a cell of several lines."""
    return "Remove the line break inside the quoted cell." if line.count('"') % 2 else otherwise


def is_numeric(cell: str) -> bool:
    """Whether a cell starts with a number."""
    return bool(_NUMERIC.match(cell))


def column_name(titles: Sequence[str], index: int) -> str:
    """A column as a message names it: by its title, or else by its place."""
    title = titles[index] if index < len(titles) else ""
    return f'"{title[:60]}"' if title else f"{index + 1} (no title)"


def unread_columns(titles: Sequence[str], indices: Sequence[int]) -> str:
    """The sentence that names the columns which a reader leaves out."""
    names = ", ".join(column_name(titles, index) for index in indices[:_MOST_NAMED])
    if len(indices) > _MOST_NAMED:
        names += f" and {len(indices) - _MOST_NAMED} more"
    return (
        f"the columns {names} are not read." if indices[1:] else f"the column {names} is not read."
    )


def check_decimal_commas(
    path: Path, titles: Sequence[str], rows: Mapping[int, Sequence[str]]
) -> tuple[int, str] | None:
    """Finds a row of a comma-separated file whose cells an unquoted decimal comma has shifted.

    If its last cell was empty, such a row looks like one that ends in a spare comma. It is refused
    if no other row has a number in the last column. Otherwise this returns its line and a warning.
    """
    width = len(titles)
    longer = {line: cells for line, cells in rows.items() if len(cells) > width}
    if len(longer) == len(rows) and any(map(_has_decimal_point, longer.values())):
        return None
    for line, cells in longer.items():
        if not is_numeric(cells[width - 1]) or not _may_be_split(cells):
            continue
        problem = f"the header has {width} columns, and this row {len(cells)}."
        others = ["".join(row[width - 1 :]) for row in rows.values() if len(row) <= width]
        if others and not any(map(is_numeric, others)) and not _has_decimal_point(cells):
            raise InputError(
                f"{path}:{line}: {problem} Write decimals with a point, or remove the last comma."
            )
        return line, (
            f"{problem} Its last comma is taken as a spare one. "
            "If a number has a decimal comma, the row is misread: write it with a point."
        )
    return None


def _has_decimal_point(cells: Iterable[str]) -> bool:
    return any(is_numeric(cell) and "." in cell for cell in cells)


def _may_be_split(cells: Sequence[str]) -> bool:
    return any(
        _BEFORE_COMMA.fullmatch(first) and _AFTER_COMMA.fullmatch(second)
        for first, second in pairwise(cells)
    )
