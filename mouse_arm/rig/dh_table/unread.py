"""Judges what a DH table holds besides the cells that are read.

What looks like a joint limit is refused. Anything else that could bear on the arm gets a warning.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.parsing.csv_rows import column_name, is_numeric, split_cells, unread_columns
from mouse_arm.rig.dh_table.columns import MODIFIED, DhColumns, is_other_quantity, plain_title

Remark = tuple[int, str]  # a line, and the warning about it
Rows = Mapping[int, Sequence[str]]  # the cells of each joint, by line

_LIMIT = re.compile(
    r"\b(min(?!or|ut|us|i[^m])|max(?!on)|lim(?!b)|lower|upper|bound|range)"
    r"|(min|max|lim|limit|bound|range)s?\d*\b|\b(lo|hi|low|high|lb|ub)\b"
)
_TRAVEL = re.compile(r"\b(travel|stroke|span|sweep|rom|(end|hard)?stops?)\b")
_NUMBER = r"[-+−–]?\s*(?:\d[\d.,]*|pi|π)\s*(?:°|deg|rad|[cm]?m)?"
_INTERVAL = re.compile(
    rf"(?:±|\+/?-)\s*{_NUMBER}|{_NUMBER}\s*(?:to|\.\.+|…|~)\s*{_NUMBER}"
    rf"|(?=[\[(]?\s*[-−–])[\[(]?\s*{_NUMBER}\s*(?:[;:/]|,\s|,(?=.*[\])])|\s)\s*{_NUMBER}\s*[\])]?",
    re.IGNORECASE,
)
_LONGEST_INTERVAL = 40  # characters
_GEOMETRY = re.compile(r"\b(tool|tcp|base|offsets?)\b")
_NOT_SI = re.compile(r"\b(mm|cm|(milli|centi)met\w+|inch(es)?|deg|degrees?)\b")


def check_columns(
    path: Path, header: DhColumns, rows: Rows, unlimited: Collection[int]
) -> list[Remark]:
    """Refuses an unread column that looks like a limit, and names the others that hold anything.

    `unlimited` has the lines of the joints for which no limits were read.
    """
    read = {column.index for column in header.read}
    filled: dict[int, dict[int, str]] = {}
    for line, cells in rows.items():
        for index, cell in enumerate(cells):
            if cell and index not in read:
                filled.setdefault(index, {})[line] = cell
    titles = {index: "".join(header.titles[index : index + 1]) for index in sorted(filled)}
    suspects = [index for index, title in titles.items() if not is_other_quantity(title)]

    like_limits = [it for it in suspects if _is_like_a_limit(titles[it], filled[it], unlimited)]
    if len(unlimited) == len(rows):
        like_limits += [
            first
            for first, second in pairwise(suspects)
            for lower, upper in ((first, second), (second, first))
            if second == first + 1 and _lie_around_zero(filled[lower], filled[upper], len(rows))
        ]
    if like_limits:
        raise InputError(
            f"{path}:{header.line}: the column {column_name(header.titles, like_limits[0])} looks "
            'like a joint limit. Give the limits in two columns, "lower (deg or mm)" and '
            '"upper (deg or mm)". If it is none, remove it.'
        )
    if not filled:
        return []
    remark = unread_columns(header.titles, list(titles))
    if unlimited:
        remark += ' A joint with nothing under "lower" and "upper" turns from -180° to 180°.'
    return [(header.line, remark)]


def check_other_lines(
    header: DhColumns, lines: Mapping[int, str], assumed_si: bool
) -> Iterator[Remark]:
    """Names the titles and comments that read like a joint, a limit, a unit or a convention."""
    for number, line in lines.items():
        words = plain_title(line)
        has_number = bool(re.search(r"\d|π|\bpi\b", line))
        if assumed_si and _NOT_SI.search(words):
            fix = 'Bare numbers are taken as metres and radians. Give units as in "d (mm)".'
        elif MODIFIED.search(line) and not header.modified:
            fix = 'For the modified convention, name the columns "a(i-1)" and "alpha(i-1)".'
        elif has_number and (_LIMIT.search(words) or "±" in line):
            fix = 'Limits go in the columns "lower" and "upper".'
        elif has_number and _GEOMETRY.search(words):
            fix = 'An offset goes under "theta" or "d", and a tool in a rig file.'
        elif sum(map(is_numeric, split_cells(line, header.delimiter))) >= 3:
            fix = "A joint's row goes below the header, with no # before it."
        else:
            continue
        yield number, f"this line is not read. {fix}"


def check_numbering(header: DhColumns, rows: Rows) -> list[Remark]:
    """Names the first row whose joint number does not follow the one above it."""
    for index in header.labels:
        labels = [(line, "".join(cells[index : index + 1])) for line, cells in rows.items()]
        if not all(re.fullmatch(r"\d{1,3}", label) for _, label in labels):
            continue
        for (_, above), (line, label) in pairwise(labels):
            if int(label) != int(above) + 1:
                order = "The rows are taken in their order, from the base to the tool."
                return [(line, f"joint {label} follows joint {above}. {order}")]
    return []


def _is_like_a_limit(title: str, cells: Mapping[int, str], unlimited: Collection[int]) -> bool:
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", title))
    words = plain_title(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unaccented))
    numbers = {line: it for line, it in cells.items() if re.search(r"\d|π|\bpi\b", it)}
    if numbers and _LIMIT.search(words):
        return True
    # A stroke or an interval beside a joint's limits only repeats them.
    return any(
        _TRAVEL.search(words) or (len(cell) <= _LONGEST_INTERVAL and _INTERVAL.fullmatch(cell))
        for line, cell in numbers.items()
        if line in unlimited
    )


def _lie_around_zero(first: Mapping[int, str], second: Mapping[int, str], joints: int) -> bool:
    """Whether two columns run from at most 0 to above 0 for every joint, as limits usually do."""
    if not len(first) == len(second) == joints:
        return False
    negative = [cell for cell in first.values() if re.match(r"[-−–]\s*(\d|pi|π)", cell)]
    zeros = [cell for cell in first.values() if re.fullmatch(r"0[.,0]*\D*", cell)]
    positive = [cell for cell in second.values() if re.match(r"\+?([0.,]*[1-9]|pi|π)", cell)]
    return bool(negative) and len(negative) + len(zeros) == len(positive) == joints
