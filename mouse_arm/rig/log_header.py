"""Finds a count log's header, and which column holds what."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.sensing.layout import Layout

DELIMITERS = ",;\t| "
MOST_TITLE_LINES = 200

_TIME = re.compile(r"(?:t|time|timestamp)(?:_(?P<unit>\w+))?")
_SECONDS: dict[str | None, float] = {
    **dict.fromkeys([None, "s", "sec", "seconds"], 1.0),
    **dict.fromkeys(["ms", "msec", "milliseconds"], 1e-3),
    **dict.fromkeys(["us", "μs", "usec", "microseconds"], 1e-6),
    **dict.fromkeys(["ns", "nsec", "nanoseconds"], 1e-9),
}


@dataclass(frozen=True)
class Header:
    line: int  # its last, if a row of units follows the titles
    delimiter: str
    titles: list[str]  # of every column, as written
    columns: list[int]  # that we read: the time, each axis, then each quality that is there
    time_unit: float  # s
    with_quality: list[int]  # the sensors that have a quality column


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def find_header(path: Path, lines: Sequence[str], layout: Layout) -> Header:
    """The first of these lines that names an axis of the layout. Titles may stand above it."""
    axes = {_plain(name) for name in layout.axis_names}
    for number, line in enumerate(lines, start=1):
        splits = {delimiter: split_cells(line.lstrip("#"), delimiter) for delimiter in DELIMITERS}
        for delimiter, titles in splits.items():
            # Words with spaces between them are a title, unless every axis is among them.
            if len(axes & set(map(_plain, titles))) >= (len(axes) if delimiter == " " else 1):
                header = _read_header(f"{path}:{number}", number, delimiter, titles, layout)
                return _with_units(path, header, "".join(lines[number : number + 1]))
    wanted = ",".join(["time", *layout.axis_names])
    raise InputError(f"{path}:1: no header names this rig's sensors. It should read: {wanted}")


def _read_header(
    place: str, number: int, delimiter: str, titles: list[str], layout: Layout
) -> Header:
    names = [_plain(title) for title in titles]

    def column(name: str) -> int:
        if _plain(name) not in names:
            raise InputError(f'{place}: there is no column "{name}". Add it, or check the rig.')
        if names.count(_plain(name)) > 1:
            raise InputError(f'{place}: two columns are named "{name}". Remove one.')
        return names.index(_plain(name))

    time, unit = _time_column(place, names, titles)
    qualities = {
        sensor: column(f"{name}_quality")
        for sensor, name in enumerate(layout.names)
        if _plain(f"{name}_quality") in names
    }
    columns = [time, *map(column, layout.axis_names), *qualities.values()]
    return Header(number, delimiter, titles, columns, unit, list(qualities))


def _with_units(path: Path, header: Header, next_line: str) -> Header:
    """Takes in a row of units under the titles, as data loggers write it."""
    cells = split_cells(next_line, header.delimiter)
    if len(cells) != len(header.titles) or any(map(str.isdigit, next_line)):
        return header
    header = replace(header, line=header.line + 1)
    if not (unit := _plain(cells[header.columns[0]])):
        return header
    if unit not in _SECONDS:
        raise InputError(f'{path}:{header.line}: "{unit}" is no time in s, ms, us or ns. Mend it.')
    return replace(header, time_unit=_SECONDS[unit])


def _time_column(place: str, names: list[str], titles: list[str]) -> tuple[int, float]:
    times = {
        index: _SECONDS[match["unit"]]
        for index, name in enumerate(names)
        if (match := _TIME.fullmatch(name)) and match["unit"] in _SECONDS
    }
    if names.count("time") == 1:
        return names.index("time"), 1.0
    if not times:
        raise InputError(f'{place}: there is no column "time" in seconds, or "time_ms". Add one.')
    if len(times) > 1:
        first, second, *_ = (titles[index] for index in times)
        raise InputError(f'{place}: both "{first}" and "{second}" could be the time. Remove one.')
    return times.popitem()


def _plain(title: str) -> str:
    """`Time (ms)` as `time_ms`, and `A X [counts]` as `a_x`."""
    return re.sub(r"[\W_]+", "_", title.casefold()).strip("_").removesuffix("_counts")
