"""Parses a count log's numbers a block at a time, keeping each row's line number."""

import io
import math
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from mouse_arm.errors import InputError
from mouse_arm.files import detect_encoding, reading
from mouse_arm.parsing import csv_rows
from mouse_arm.parsing.csv_rows import MOST_TITLE_LINES, split_cells, unread_columns
from mouse_arm.recording.csv.columns import LogColumns, find_header
from mouse_arm.surface.placement import Array, SensorPlacement

BLOCK = 1_000_000  # characters; also the longest line
CUT_SHORT = "the last row is cut short, and is left out."

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_COMMENT = re.compile(r"#(?!N/A|NAME\?|[A-Z/0]+!|#+[,;|\t])")  # not a spreadsheet's #VALUE! or ###


@dataclass(frozen=True)
class Table:
    header: LogColumns
    lines: NDArray[np.intp]
    values: Array  # in the order of `LogColumns.columns`
    open_ended: bool  # the file ends inside the last row's last value, which may be cut short


def read_tables(
    path: Path,
    placement: SensorPlacement,
    warn: Callable[[str], None],
    progress: Callable[[float], None],
) -> Iterator[Table]:
    """Yield a log's rows in blocks. `progress` is given the fraction read so far."""
    with reading(path) as file:
        buffered = io.BufferedReader(file, BLOCK)  # type: ignore[type-var]
        text = io.TextIOWrapper(buffered, detect_encoding(buffered.peek()), errors="replace")
        size = os.fstat(file.fileno()).st_size
        blocks = _blocks(path, text)
        first = next(blocks, "")
        top = first.split("\n", MOST_TITLE_LINES)
        header = find_header(path, top[:MOST_TITLE_LINES], placement, warn)
        spare_cells = _SpareCells(path, header, warn)
        line = header.line + 1
        for block, later in pairwise(chain(["\n".join(top[header.line :])], blocks, [""])):
            table = _parse(path, header, block if later else _up_to_cut(header, block), line, warn)
            spare_cells.check(block, line, table.lines)
            if len(table.lines):
                yield table
            line += block.count("\n")
            progress(file.tell() / size if size else 0.0)


class _SpareCells:
    """Warns, once each, of cells with no title and of rows shifted by a decimal comma."""

    def __init__(self, path: Path, header: LogColumns, warn: Callable[[str], None]) -> None:
        self._path = path
        self._header = header
        self._warn = warn
        self._untitled = [index for index, title in enumerate(header.titles) if not title]
        # A shifted row passes for a whole one only if its last cell may be empty.
        self._may_shift = header.delimiter == "," and len(header.titles) - 1 not in header.columns

    def check(self, block: str, first: int, numbers: NDArray[np.intp]) -> None:
        """Check the rows at the lines `numbers`, in a block that starts at line `first`."""
        if not self._untitled and not self._may_shift:
            return
        titles, delimiter = self._header.titles, self._header.delimiter
        texts = block.split("\n")
        lines = {number: texts[number - first] for number in numbers.tolist()}
        if self._may_shift and any(line.count(",") >= len(titles) for line in lines.values()):
            rows = {number: split_cells(line, ",") for number, line in lines.items()}
            if shifted := csv_rows.check_decimal_commas(self._path, titles, rows):
                self._warn("{}:{}: {}".format(self._path, *shifted))
                self._may_shift = False
        for number, line in lines.items():
            if not self._untitled:
                break
            if self._untitled == [len(titles) - 1] and line.endswith(delimiter):
                continue  # the usual case, and quick: each line ends in a spare delimiter
            cells = split_cells(line, delimiter)
            if filled := [index for index in self._untitled if any(cells[index : index + 1])]:
                self._warn(f"{self._path}:{number}: {unread_columns(titles, filled)}")
                self._untitled = [index for index in self._untitled if index not in filled]


def _blocks(path: Path, text: TextIO) -> Iterator[str]:
    while block := text.read(BLOCK):
        rest = text.readline(BLOCK)
        if len(rest) == BLOCK:
            raise InputError(f"{path}: has a line of over {BLOCK:,} characters. Is it a count log?")
        yield block + rest


def _up_to_cut(header: LogColumns, block: str) -> str:
    """Strip the newlines that an editor has put after a truncated last row."""
    bare = block.rstrip("\n")
    return bare if _is_cut_short(header, bare.rpartition("\n")[2]) else block


def _parse(
    path: Path, header: LogColumns, block: str, first: int, warn: Callable[[str], None]
) -> Table:
    block = block.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    *lines, unended = block.split("\n")
    if _is_cut_short(header, unended):
        warn(f"{path}:{first + len(lines)}: {CUT_SHORT}")
        unended = ""
    if not _is_blank(unended):
        lines.append(unended)
    ends_in_number = unended.rstrip(".,".replace(header.delimiter, ""))[-1:].isdigit()
    open_ended = ends_in_number and len(header.titles) - 1 in header.columns

    # A row that is commented out looks whole if its first column is one that we do not read.
    has_comments = 0 < f"\n{block}".count("\n#") < len(lines)
    if not has_comments and (values := _parse_plain(header, lines)) is not None:
        return Table(header, first + np.arange(len(lines)), values, open_ended)
    rows = {
        number: _parse_row(f"{path}:{number}", header, line)
        for number, line in enumerate(lines, start=first)
        if not _is_blank(line)
    }
    return Table(header, np.array(list(rows)), np.array(list(rows.values())), open_ended)


def _parse_plain(header: LogColumns, lines: list[str]) -> Array | None:
    """The fast path: parse with numpy, or return None unless every line is a whole row."""
    if {line.count(header.delimiter) for line in lines} != {len(header.titles) - 1}:
        return None
    if header.delimiter != ",":
        lines = [line.replace(",", ".") for line in lines]
    try:
        values = np.loadtxt(
            lines, delimiter=header.delimiter, usecols=header.columns, comments=None, ndmin=2
        )
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _parse_row(place: str, header: LogColumns, line: str) -> list[float]:
    cells = split_cells(line, header.delimiter)
    needed = max(index for index, title in enumerate(header.titles) if title) + 1
    if len(cells) < needed or any(cells[len(header.titles) :]):
        fix = csv_rows.advice_for_short_row(line, "Mend or remove it.")
        if header.delimiter == "," and len(cells) > needed:
            fix = "Write decimals with a point, and no grouping."
        raise InputError(
            f"{place}: the header has {needed} columns, and this row {len(cells)}. {fix}"
        )
    values = []
    for column in header.columns:
        number = cells[column].replace(",", ".")
        if not _NUMBER.fullmatch(number) or not math.isfinite(float(number)):
            found = f'"{cells[column][:40]}" is not a number' if number else "the value is missing"
            raise InputError(f"{place}: {header.titles[column]}: {found}. Mend or remove the row.")
        values.append(float(number))
    return values


def _is_blank(line: str) -> bool:
    return bool(_COMMENT.match(line)) or not line.strip(' ,;|\t"\0\x1a')


def _is_cut_short(header: LogColumns, unended: str) -> bool:
    if _is_blank(unended):
        return False
    try:
        _parse_row("", header, unended)
    except InputError:
        cells = split_cells(unended, header.delimiter)
        is_torn = cells[-1].endswith(("\0", "\N{REPLACEMENT CHARACTER}"))
        return len(cells) < len(header.titles) or is_torn or not cells[-1].strip("-+")
    return False
