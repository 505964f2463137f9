"""Finds the header of a Denavit-Hartenberg table, and which column holds what."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.rig.log_header import MOST_TITLE_LINES, split_cells
from mouse_arm.units import ANGLE, LENGTH

QUANTITIES = ("a", "alpha", "d", "theta", "lower", "upper")  # the columns that hold numbers

_TITLES = {
    "name": "(joint|link|axis) name|name",
    "label": "joint|link|axis|i|j",  # serves as the name where there is none
    "type": "(joint )?(type|kind)",
    "a": "a|r",
    "alpha": "alpha|α",
    "d": "d",
    "theta": "(theta|θ|ϑ)( offset)?",
    "lower": "(q ?|limit )?(lower|min|minimum)( limit)?",
    "upper": "(q ?|limit )?(upper|max|maximum)( limit)?",
}
_UNIT = "|".join(sorted({unit.casefold() for unit in (*LENGTH.units, *ANGLE.units)} - {"°"}))
_TITLE = re.compile(
    "(?:{})".format("|".join(f"(?P<{key}>{titles})" for key, titles in _TITLES.items()))
    + rf"(?P<index> ?[ij](?P<previous> 1)?)?(?: in(?= ))?(?P<units>(?: (?:or )?(?:{_UNIT}))*)"
)
_MEANT_FOR_US = re.compile(r"\b(offset|limits?|range|convention)\b")
_MODIFIED = re.compile(r"\b(modified|craig|mdh)", re.IGNORECASE)
_REQUIRED = ("a", "alpha", "d")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    units: tuple[str, ...]  # a limit's may have one for each type of joint
    previous: bool  # its subscript is i-1


@dataclass(frozen=True)
class Header:
    line: int  # its last, if a row of units follows the titles
    delimiter: str
    width: int  # cells
    columns: dict[str, Column]

    @property
    def modified(self) -> bool:
        return self.columns["a"].previous


def find_header(path: Path, lines: Sequence[str]) -> Header:
    """The first line that names two of the parameters. Titles may stand above it."""
    for number, line in enumerate(lines[:MOST_TITLE_LINES], start=1):
        for delimiter in ",;\t|":
            titles = split_cells(line.lstrip("#"), delimiter)
            if len({_key(title) for title in titles} & {*_REQUIRED, "theta"}) < 2:
                continue
            units = _row_of_units(titles, "".join(lines[number : number + 1]), delimiter)
            if units:
                titles = [_with_unit(*pair) for pair in zip(titles, units, strict=True)]
            columns = _read_columns(f"{path}:{number}", titles)
            _check_convention(f"{path}:{number}", columns, " ".join(lines[: number - 1]))
            return Header(number + bool(units), delimiter, len(titles), columns)
    raise InputError(
        f"{path}:1: no header of a DH table. It should read like: "
        "name,type,a (mm),alpha (deg),d (mm),theta (deg),lower,upper"
    )


def _read_columns(place: str, titles: list[str]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for index, title in enumerate(titles):
        if match := _TITLE.fullmatch(_plain(title)):
            key = _key(title)
            if key in columns and key != "label":
                raise InputError(
                    f'{place}: both "{columns[key].title}" and "{title}" are {key}. Remove one.'
                )
            units = tuple(unit for unit in match["units"].split() if unit != "or")
            columns.setdefault(key, Column(index, title, units, bool(match["previous"])))
    missing = [key for key in QUANTITIES if key not in columns]
    for title in titles:
        word = _plain(title).partition(" ")[0]
        doubtful = get_close_matches(word, missing, 1, 0.65)
        if not _key(title) and (doubtful or _MEANT_FOR_US.search(_plain(title))):
            raise InputError(
                f'{place}: cannot tell what the column "{title}" holds. Remove it, or name it '
                'a, alpha, d, theta, lower or upper, with a unit as in "d (mm)".'
            )
    for key in _REQUIRED:
        if key not in columns:
            raise InputError(f'{place}: there is no column "{key}". Add it.')
    if "label" in columns:
        columns.setdefault("name", columns.pop("label"))
    return columns


def _check_convention(place: str, columns: dict[str, Column], above: str) -> None:
    a, alpha = columns["a"].previous, columns["alpha"].previous
    if a != alpha or (not a and _MODIFIED.search(above)):
        raise InputError(
            f"{place}: is this table in the modified convention? If so, name the columns "
            '"a(i-1)" and "alpha(i-1)". If not, name them "a" and "alpha", under no such title.'
        )


def _row_of_units(titles: list[str], line: str, delimiter: str) -> list[str] | None:
    """A unit for each title, if that is what the line holds. Other columns may have any unit."""
    cells = split_cells(line, delimiter)
    if delimiter == "\t":  # the line's last tabs went with its trailing blanks
        cells = (cells + [""] * len(titles))[: len(titles)]
    if len(cells) != len(titles):
        return None
    ours = [
        it if _key(title) in QUANTITIES else "" for title, it in zip(titles, cells, strict=True)
    ]
    return next(filter(_are_units, (cells, ours)), None)


def _are_units(cells: list[str]) -> bool:
    words = {word for cell in cells for word in _plain(cell).split()} - {"or"}
    return bool(words) and all(re.fullmatch(_UNIT, word) for word in words)


def _with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if _plain(unit) else title


def _key(title: str) -> str:
    match = _TITLE.fullmatch(_plain(title))
    return next(key for key in _TITLES if match[key]) if match else ""


def _plain(title: str) -> str:
    """`α_{i-1} [°]` as `α i 1 deg`."""
    title = unicodedata.normalize("NFKC", re.sub("[°º]", " deg", title))
    return re.sub(r"[\W_]+", " ", title.casefold()).strip()
