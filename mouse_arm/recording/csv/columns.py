"""Finds a count log's header, and maps its columns to the time and the sensor axes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.parsing.csv_rows import is_numeric, split_cells, unread_columns
from mouse_arm.surface.placement import SensorPlacement
from mouse_arm.units import ANGLE, ANGULAR_SPEED, LENGTH, SPEED

DELIMITERS = ",;\t| "

_TIME = re.compile(r"(?:t|time|timestamp)(?:_(?P<unit>\w+))?")
_SECONDS: dict[str | None, float] = {
    **dict.fromkeys([None, "s", "sec", "seconds"], 1.0),
    **dict.fromkeys(["ms", "msec", "milliseconds"], 1e-3),
    **dict.fromkeys(["us", "μs", "usec", "microseconds"], 1e-6),
    **dict.fromkeys(["ns", "nsec", "nanoseconds"], 1e-9),
}
_COUNTS = re.compile(r"|(counts?|cnts?|cts?|ticks?|steps?|pulses?|px|pixels?|dots?|raw|int)")
_MEASURES = {unit for it in (LENGTH, ANGLE, SPEED, ANGULAR_SPEED) for unit in it.units}
_RESOLUTION = re.compile(r"(?<![a-z])[cd]pi(?![a-z])", re.IGNORECASE)
_SHORT_TIME = re.compile(r"\b(in |\(|\[)([mµμun]s|(milli|micro|nano)s\w*)\b", re.IGNORECASE)

Warn = Callable[[str], None]


@dataclass(frozen=True)
class LogColumns:
    line: int  # the header's last line, which is a row of units if there is one
    delimiter: str
    titles: list[str]  # of every column, as written
    columns: list[int]  # that we read: the time, each axis, then each quality that is there
    time_unit: float  # s
    with_quality: list[int]  # the sensors that have a quality column


def find_header(
    path: Path, lines: Sequence[str], placement: SensorPlacement, warn: Warn
) -> LogColumns:
    """Parse the first of these lines that names a sensor axis. Title lines may precede it.

    `warn` is told of the titled columns that are not read, and of titles that bear on the counts.
    """
    axes = {_normalised(name) for name in placement.axis_names}
    for number, line in enumerate(lines, start=1):
        splits = {delimiter: split_cells(line.lstrip("#"), delimiter) for delimiter in DELIMITERS}
        for delimiter, titles in splits.items():
            # Words with spaces between them are a title, unless every axis is among them.
            if len(axes & set(map(_normalised, titles))) >= (len(axes) if delimiter == " " else 1):
                header = _read_header(f"{path}:{number}", number, delimiter, titles, placement)
                if unread := [i for i, it in enumerate(titles) if it and i not in header.columns]:
                    skipped = unread_columns(titles, unread)
                    warn(f"{path}:{number}: {skipped} {_columns_read(placement)}")
                header = _with_units(path, header, "".join(lines[number : number + 1]), warn)
                _check_titles(path, header, lines[: number - 1], warn)
                return header
    wanted = ",".join(["time", *placement.axis_names])
    raise InputError(f"{path}:1: no header names this rig's sensors. It should read: {wanted}")


def _read_header(
    place: str, number: int, delimiter: str, titles: list[str], placement: SensorPlacement
) -> LogColumns:
    names = [_normalised(title) for title in titles]

    def column(name: str) -> int:
        if _normalised(name) not in names:
            raise InputError(f'{place}: there is no column "{name}". Add it, or check the rig.')
        if names.count(_normalised(name)) > 1:
            raise InputError(f'{place}: two columns are named "{name}". Remove one.')
        return names.index(_normalised(name))

    time, unit = _time_column(place, names, titles)
    qualities = {
        sensor: column(f"{name}_quality")
        for sensor, name in enumerate(placement.names)
        if _normalised(f"{name}_quality") in names
    }
    columns = [time, *map(column, placement.axis_names), *qualities.values()]
    return LogColumns(number, delimiter, titles, columns, unit, list(qualities))


def _columns_read(placement: SensorPlacement) -> str:
    name = placement.names[0]
    return (
        f'Only the time is, and columns like "{name}_x" and "{name}_quality" of the rig\'s sensors.'
    )


def _with_units(path: Path, header: LogColumns, next_line: str, warn: Warn) -> LogColumns:
    """Apply a row of units under the column titles, as data loggers write it."""
    cells = split_cells(next_line, header.delimiter)
    if len(cells) != len(header.titles) or any(map(str.isdigit, next_line)):
        return header
    header = replace(header, line=header.line + 1)
    place = f"{path}:{header.line}"
    time, *axes = header.columns[: len(header.columns) - len(header.with_quality)]
    if others := [index for index in axes if not _COUNTS.fullmatch(_normalised(cells[index]))]:
        measured = [index for index in others if cells[index].strip("[]()").lower() in _MEASURES]
        index = (measured or others)[0]
        problem = f'{place}: "{header.titles[index]}" is given in "{cells[index][:40]}"'
        if measured:
            raise InputError(f"{problem}. Log the sensor's own counts.")
        warn(f"{problem}, and is read as counts.")
    if not (unit := _normalised(cells[time])):
        return header
    if unit not in _SECONDS:
        raise InputError(f'{place}: "{unit}" is no time in s, ms, us or ns. Mend it.')
    if "_" in _normalised(header.titles[time]) and header.time_unit != _SECONDS[unit]:
        warn(f'{place}: "{header.titles[time]}" is read in {unit}, as this row says.')
    return replace(header, time_unit=_SECONDS[unit])


def _check_titles(path: Path, header: LogColumns, above: Sequence[str], warn: Warn) -> None:
    """Warn of the first line above the header with counts, a resolution or a unit of time."""
    for number, line in enumerate(above, start=1):
        if sum(map(is_numeric, split_cells(line, header.delimiter))) >= len(header.columns):
            fix = "Rows of counts go below the header."
        elif _RESOLUTION.search(line):
            fix = "The sensors' cpi is taken from the rig."
        elif header.time_unit == 1.0 and _SHORT_TIME.search(line):
            fix = 'The time is read in seconds, unless its column is named like "time_ms".'
        else:
            continue
        warn(f"{path}:{number}: this line is not read. {fix}")
        return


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


def _normalised(title: str) -> str:
    """Normalise a column title: `Time (ms)` to `time_ms`, and `A X [counts]` to `a_x`."""
    return re.sub(r"[\W_]+", "_", title.casefold()).strip("_").removesuffix("_counts")
