"""Turns a Denavit-Hartenberg table in CSV into the `arm` section that says the same."""

import re
from collections.abc import Iterable
from pathlib import Path

import yaml

from mouse_arm.errors import InputError
from mouse_arm.rig.arm_section import DH_PARAMETERS, read_arm
from mouse_arm.rig.dh_header import QUANTITIES, Header, find_header
from mouse_arm.rig.document import FORMAT, Entry
from mouse_arm.rig.log_header import split_cells
from mouse_arm.rig.yaml_file import read_lines
from mouse_arm.units import ANGLE, LENGTH, Dimension, is_bare

_TYPES = {"r": "revolute", "p": "prismatic"}
_VARIABLE = r"(?:q|theta|θ|d)_?\d*\*?"
_WITH_VARIABLE = re.compile(
    rf"{_VARIABLE}(?:\s*(?P<after>[-+−–].*))?|(?P<before>[^+]*)\+\s*{_VARIABLE}", re.IGNORECASE
)
_MAYBE_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?!\d)")
_TAG = "tag:yaml.org,2002:"

Cells = dict[str, str]  # by column, without the empty ones


def is_dh_table(path: Path) -> bool:
    return path.suffix.lower() in (".csv", ".tsv")


def read_dh_table(path: Path) -> Entry:
    """Each value keeps its line, so `read_arm` can check the table as it checks any arm."""
    lines = read_lines(path)
    header = find_header(path, lines)
    rows = {
        number: _cells(f"{path}:{number}", header, line)
        for number, line in enumerate(lines[header.line :], start=header.line + 1)
        if not line.startswith(("# ", "```")) and line.strip(' ,;|\t"-:')
    }
    _check_decimal_marks(path, header, rows)
    joints = [
        _node(_joint(f"{path}:{number}", header, cells, position), number)
        for position, (number, cells) in enumerate(rows.items(), start=1)
    ]
    convention = "modified" if header.modified else "standard"
    return Entry(path, _node({"convention": convention, "joints": joints}, header.line))


def dh_table_as_yaml(path: Path) -> str:
    """A rig file of the same arm."""
    section = read_dh_table(path)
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


def _cells(place: str, header: Header, line: str) -> Cells:
    cells = split_cells(line, header.delimiter)
    needed = max(column.index for column in header.columns.values()) + 1
    if len(cells) > header.width and header.delimiter == "," and any(cells[header.width :]):
        raise InputError(f"{place}: more cells than the header has. Write decimals with a point.")
    if header.delimiter == "\t":
        cells += [""] * needed  # the line's last tabs went with its trailing blanks
    if len(cells) < needed:
        raise InputError(
            f"{place}: {len(cells)} cells, and the header has {header.width}. Mend it."
        )
    found = {key: cells[column.index] for key, column in header.columns.items()}
    return {key: cell for key, cell in found.items() if cell not in ("", "-", "−", "–")}


def _check_decimal_marks(path: Path, header: Header, rows: dict[int, Cells]) -> None:
    """1,250 and 1.250 are decimals only if the delimiter or the other numbers say so."""
    numbers = [(line, cells.get(key, "")) for line, cells in rows.items() for key in QUANTITIES]
    plain = " ".join(_MAYBE_GROUPED.sub("", text) for _, text in numbers)
    usual = "," if header.delimiter == ";" else "."
    marks = {mark for mark in ".," if mark in plain} or {usual}
    for line, text in numbers:
        if (match := _MAYBE_GROUPED.search(text)) and marks != {match["mark"]}:
            raise InputError(
                f'{path}:{line}: "{text}" may be grouped in thousands. '
                "Write no grouping, and a decimal with one more 0."
            )


def _joint(place: str, header: Header, cells: Cells, position: int) -> dict[str, object]:
    name = cells.get("name", str(position))
    kind = _joint_type(place, cells)
    variable = "d" if kind == "prismatic" else "theta"
    if match := _WITH_VARIABLE.fullmatch(cells.get(variable, "")):
        cells = {**cells, variable: match["after"] or match["before"] or "0"}

    def quantity(key: str, dimension: Dimension) -> str:
        text = re.sub(r"^(\W)\s+", r"\1", cells[key].strip())  # the "- 90" of "q1 - 90"
        text = text.replace(",", ".")
        return _with_unit(place, header, key, text, dimension)

    joint: dict[str, object] = {
        "name": f"joint_{name}" if name.isdigit() else "_".join(name.split()),
        "type": kind,
        **{key: quantity(key, it) for key, it in DH_PARAMETERS.items() if key in cells},
    }
    if "lower" in cells and "upper" in cells:
        joint["limits"] = [quantity(key, DH_PARAMETERS[variable]) for key in ("lower", "upper")]
    elif "lower" in cells or "upper" in cells or kind == "prismatic":
        raise InputError(f'{place}: this joint needs both limits, under "lower" and "upper".')
    return joint


def _joint_type(place: str, cells: Cells) -> str:
    if "type" in cells:
        kind = cells["type"].lower()
        return _TYPES.get(kind, kind)
    turns, slides = (bool(_WITH_VARIABLE.fullmatch(cells.get(key, ""))) for key in ("theta", "d"))
    if turns == slides:
        raise InputError(
            f'{place}: is this joint revolute or prismatic? Write R or P under "type", '
            'or "q" under one of theta and d.'
        )
    return "revolute" if turns else "prismatic"


def _with_unit(place: str, header: Header, key: str, text: str, dimension: Dimension) -> str:
    """A bare number takes its column's unit. Without one it is SI, if the others are."""
    if not is_bare(text):
        return text
    column = header.columns[key]
    if units := _units_of(dimension, column.units):
        return f"{text} {units[0]}"
    others = _units_of(dimension, (unit for it in header.columns.values() for unit in it.units))
    if re.search("[1-9]", text) and (column.units or set(others) - {dimension.si}):
        title = f"{key} ({dimension.everyday})"
        if key not in DH_PARAMETERS:
            title = f"{key} ({ANGLE.everyday} or {LENGTH.everyday})"
        raise InputError(
            f'{place}: {text} under "{column.title}" has no unit of {dimension.name}. '
            f'Write "{text} {dimension.everyday}", or name the column "{title}".'
        )
    return text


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
