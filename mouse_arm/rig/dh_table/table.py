"""Turns a Denavit-Hartenberg table in CSV into the `arm` section that says the same."""

import math
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import yaml

from mouse_arm.errors import InputError
from mouse_arm.kinematics.arm import Arm
from mouse_arm.parsing.csv_rows import advice_for_short_row, check_decimal_commas, split_cells
from mouse_arm.parsing.document import FORMAT
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.parsing.yaml_file import read_lines
from mouse_arm.rig.dh_table import unread
from mouse_arm.rig.dh_table.columns import BOUNDS, QUANTITIES, Column, DhColumns, find_header
from mouse_arm.rig.dh_table.unread import Remark, Rows
from mouse_arm.rig.sections.arm import DH_PARAMETERS, read_arm
from mouse_arm.units import ANGLE, LENGTH, Dimension, is_bare, parse_quantity

_TYPES = {"r": "revolute", "p": "prismatic"}
_VARIABLE = r"(?:q|theta|θ|d)_?\d*\*?"
_WITH_VARIABLE = re.compile(
    rf"{_VARIABLE}(?:\s*(?P<after>[-+−–].*))?|(?P<before>[^+]*)\+\s*{_VARIABLE}", re.IGNORECASE
)
_MAYBE_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?!\d)")
_TAG = "tag:yaml.org,2002:"
_SAME_LIMIT = 0.005  # the share by which one limit, rounded in two units, may differ


def is_dh_table(path: Path) -> bool:
    return path.suffix.lower() in (".csv", ".tsv")


def read_dh_table(path: Path) -> Arm:
    """Reads a DH table as an arm. Unread content is named in a `UserWarning`, at its line."""
    section, remarks = _read_section(path)
    arm = read_arm(section)
    # Python opens the file again to show the line, and would wait for ever on a pipe.
    file = str(path) if path.is_file() else f"<{path}>"
    for line, remark in remarks:
        warnings.warn_explicit(remark, UserWarning, file, line, module=__name__)
    return arm


def dh_table_as_yaml(path: Path) -> str:
    """A rig file of the same arm. The warnings are left to `read_dh_table`."""
    section, _ = _read_section(path)
    read_arm(section)
    lines = [f"format: {FORMAT}", "", "arm:"]
    lines += [f"  convention: {section.require('convention').text()}", "  joints:"]
    for row in section.require("joints").items():
        fields = (f"{key.text()}: {_on_one_line(value)}" for key, value in row.pairs())
        lines.append(f"    - {{{', '.join(fields)}}}")
    return "\n".join(lines) + "\n"


def _on_one_line(value: Entry) -> str:
    if value.is_single:
        return " ".join(value.text().split())
    return f"[{', '.join(map(_on_one_line, value.items()))}]"


def _read_section(path: Path) -> tuple[Entry, list[Remark]]:
    """The table as a YAML section whose values keep their lines, and the warnings about it."""
    lines = read_lines(path)
    header = find_header(path, lines)
    rows, other_lines = {}, dict(enumerate(lines[: header.first_line - 1], start=1))
    for number, line in enumerate(lines[header.line :], start=header.line + 1):
        if line.startswith(("# ", "```")):
            other_lines[number] = line
        elif line.strip(' ,;|\t"-:'):
            rows[number] = _cells(f"{path}:{number}", header, line)
    shifted = check_decimal_commas(path, header.titles, rows) if header.delimiter == "," else None
    _check_decimal_marks(path, header, rows)

    joint_rows = {number: _Row(f"{path}:{number}", header, it) for number, it in rows.items()}
    joints = {
        number: row.joint(position)
        for position, (number, row) in enumerate(joint_rows.items(), start=1)
    }
    unlimited = {number for number, joint in joints.items() if "limits" not in joint}
    assumed_si = any(row.assumed_si for row in joint_rows.values())
    remarks = [
        *([shifted] if shifted else []),
        *unread.check_columns(path, header, rows, unlimited),
        *unread.check_other_lines(header, other_lines, assumed_si),
        *unread.check_numbering(header, rows),
        *[(number, row.remark) for number, row in joint_rows.items() if row.remark][:1],
    ]
    section = {
        "convention": "modified" if header.modified else "standard",
        "joints": [_node(joint, number) for number, joint in joints.items()],
    }
    return Entry(path, _node(section, header.line)), sorted(remarks)


def _cells(place: str, header: DhColumns, line: str) -> list[str]:
    """Splits a row into cells. A dash counts as an empty cell."""
    cells, width = split_cells(line, header.delimiter), len(header.titles)
    needed = max(column.index for column in header.read) + 1
    if header.delimiter == "," and any(cells[width:]):
        raise InputError(f"{place}: more cells than the header has. Write decimals with a point.")
    if header.delimiter == "\t":
        cells += [""] * needed  # the line's last tabs went with its trailing blanks
    if len(cells) < needed:
        fix = advice_for_short_row(line, "Fill in the row.")
        raise InputError(f"{place}: {len(cells)} cells, and the header has {width}. {fix}")
    return ["" if cell in ("-", "−", "–") else cell for cell in cells]


def _check_decimal_marks(path: Path, header: DhColumns, rows: Rows) -> None:
    """1,250 and 1.250 are decimals only if the delimiter or the other numbers say so."""
    indices = [column.index for column in header.read if column.key in QUANTITIES]
    numbers = [(line, cells[index]) for line, cells in rows.items() for index in indices]
    plain = " ".join(_MAYBE_GROUPED.sub("", text) for _, text in numbers)
    usual = "," if header.delimiter == ";" else "."
    marks = {mark for mark in ".," if mark in plain} or {usual}
    for line, text in numbers:
        if (match := _MAYBE_GROUPED.search(text)) and marks != {match["mark"]}:
            raise InputError(
                f'{path}:{line}: "{text}" may be grouped in thousands. '
                "Write no grouping, and a decimal with one more 0."
            )


class _Row:
    """Reads one joint from its cells."""

    def __init__(self, place: str, header: DhColumns, cells: list[str]) -> None:
        self.assumed_si = False  # a number other than 0 had no unit
        self.remark = ""
        self._place = place
        self._header = header
        self._cells = {key: cell for key, it in header.columns.items() if (cell := cells[it.index])}
        self._limits = {column: cell for column in header.limits if (cell := cells[column.index])}

    def joint(self, position: int) -> dict[str, object]:
        name = self._cells.get("name", str(position))
        kind = self._joint_type()
        variable = "d" if kind == "prismatic" else "theta"
        if match := _WITH_VARIABLE.fullmatch(self._cells.get(variable, "")):
            self._cells[variable] = match["after"] or match["before"] or "0"
        joint: dict[str, object] = {
            "name": f"joint_{name}" if name.isdigit() else "_".join(name.split()),
            "type": kind,
        }
        for key, dimension in DH_PARAMETERS.items():
            if key in self._cells:
                joint[key] = self._quantity(self._header.columns[key], self._cells[key], dimension)
        self._refuse_limits_of_constant(variable)
        limits = [self._limit(bound, variable) for bound in BOUNDS]
        if all(limits):
            joint["limits"] = limits
        elif any(limits) or kind == "prismatic":
            raise InputError(
                f'{self._place}: this joint needs both limits, under "lower" and "upper".'
            )
        return joint

    def _joint_type(self) -> str:
        if "type" in self._cells:
            kind = self._cells["type"].lower()
            return _TYPES.get(kind, kind)
        turns, slides = (
            bool(_WITH_VARIABLE.fullmatch(self._cells.get(key, ""))) for key in ("theta", "d")
        )
        if turns == slides:
            raise InputError(
                f'{self._place}: is this joint revolute or prismatic? Write R or P under "type", '
                'or "q" under one of theta and d.'
            )
        return "revolute" if turns else "prismatic"

    def _refuse_limits_of_constant(self, variable: str) -> None:
        """Under d_min, a revolute joint may have nothing, 0, or its own d; and so for theta_min."""
        for column, text in self._limits.items():
            is_filler = _is_zero(text) or text == self._cells.get(column.variable)
            if column.variable not in ("", variable) and not is_filler:
                raise InputError(
                    f'{self._place}: "{column.title}" limits {column.variable}, but this joint '
                    f'moves {variable}. Empty the cell, or name the column "{column.key}".'
                )

    def _limit(self, bound: str, variable: str) -> str:
        """One end of the joint's range, or nothing. Columns that both give it must agree."""
        dimension = DH_PARAMETERS[variable]
        given = [
            (column, self._quantity(column, text, dimension))
            for column, text in self._limits.items()
            if column.key == bound and column.variable in ("", variable)
        ]
        if not given:
            return ""
        (first, limit), *others = given
        for column, text in others:
            if not _are_equal(limit, text, dimension):
                raise InputError(
                    f'{self._place}: "{first.title}" and "{column.title}" give different limits. '
                    "Remove one."
                )
        if first.variable and not _is_zero(self._cells.get(variable, "0")):
            self.remark = (
                f"the limits are taken as those of the joint's position, to which the offset under "
                f'"{self._header.columns[variable].title}" is added. If they include it, subtract '
                'it. Name their columns "lower" and "upper" to end this warning.'
            )
        return limit

    def _quantity(self, column: Column, cell: str, dimension: Dimension) -> str:
        """A bare number takes its column's unit. Without one it is SI, if the others are."""
        text = re.sub(r"^(\W)\s+", r"\1", cell.strip())  # the "- 90" of "q1 - 90"
        text = text.replace(",", ".")
        if not is_bare(text):
            return text
        if units := _units_of(dimension, column.units):
            return f"{text} {units[0]}"
        if _is_zero(text):
            return text
        others = _units_of(dimension, (unit for it in self._header.read for unit in it.units))
        if column.units or set(others) - {dimension.si}:
            title = f"{column.key} ({dimension.everyday})"
            if column.key in BOUNDS:
                title = f"{column.key} ({ANGLE.everyday} or {LENGTH.everyday})"
            raise InputError(
                f'{self._place}: {text} under "{column.title}" has no unit of {dimension.name}. '
                f'Write "{text} {dimension.everyday}", or name the column "{title}".'
            )
        self.assumed_si = True
        return text


def _is_zero(text: str) -> bool:
    return "0" in text and not re.search("[1-9]", text)


def _are_equal(first: str, second: str, dimension: Dimension) -> bool:
    try:
        values = parse_quantity(first, dimension), parse_quantity(second, dimension)
    except InputError:
        return first == second
    return math.isclose(*values, rel_tol=_SAME_LIMIT)


def _units_of(dimension: Dimension, units: Iterable[str]) -> list[str]:
    known = {unit.casefold() for unit in dimension.units}
    return [unit for unit in units if unit in known]


def _node(value: object, line: int) -> yaml.Node:
    mark = yaml.Mark("", 0, line - 1, 0, None, 0)
    if isinstance(value, yaml.Node):
        return value
    if isinstance(value, dict):
        pairs = [(_node(key, line), _node(item, line)) for key, item in value.items()]
        return yaml.MappingNode(f"{_TAG}map", pairs, mark, mark)
    if isinstance(value, list):
        return yaml.SequenceNode(f"{_TAG}seq", [_node(item, line) for item in value], mark, mark)
    return yaml.ScalarNode(f"{_TAG}str", value, mark, mark)
