"""Finds the header of a Denavit-Hartenberg table, and which column holds what."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.parsing.csv_rows import MOST_TITLE_LINES, split_cells
from mouse_arm.units import ANGLE, LENGTH

BOUNDS = ("lower", "upper")
QUANTITIES = ("a", "alpha", "d", "theta", *BOUNDS)  # the columns that hold numbers
MODIFIED = re.compile(r"\b(modified|craig|mdh)", re.IGNORECASE)

# A limit's title is the word for its end, among any of these, with or without spaces.
_LIMIT_WORDS = "(?:theta|θ|ϑ|angle|d|q|joint|position|pos|value|limit|lim|bound|i)"
_LIMIT = f"(?:{_LIMIT_WORDS} ?)*(?:{{}})(?: ?{_LIMIT_WORDS})*"
_TITLES = {
    "name": "(joint|link|axis) name|name",
    "label": "joint|link|axis|i|j",  # serves as the name where there is none
    "type": "(joint )?(type|kind)",
    "a": "a|r",
    "alpha": "alpha|α",
    "d": "d",
    "theta": "(theta|θ|ϑ)( offset)?",
    "lower": _LIMIT.format("lower|low|min|minimum"),
    "upper": _LIMIT.format("upper|high|max|maximum"),
}
_UNIT = "|".join(sorted({unit.casefold() for unit in (*LENGTH.units, *ANGLE.units)} - {"°"}))
_TITLE = re.compile(
    "(?:{})".format("|".join(f"(?P<{key}>{titles})" for key, titles in _TITLES.items()))
    + rf"(?P<index> ?[ij](?P<previous> 1)?)?(?: in(?= ))?(?P<units>(?: (?:or )?(?:{_UNIT}))*)"
)
_MEANT_FOR_US = re.compile(r"\b(offset|limits?|range|convention)\b")
_OTHER_QUANTITY = re.compile(
    r"speed|veloc|accel|jerk|torque|force|effort|current|volt|power|load|mass|weight|inertia|temp"
    r"|error|toleran|accura|repeat|backlash|play|precis|resolution|reach|time|freq|pwm|duty|frame"
    r"|\bq ?dd?ot|\bqdd?\b|^([rcp]|i ?[xyz]) ?[xyz]\b"
    r"|(\b|min|max)(v|vel|acc|rate|tau|omega|ω|τ|rpm|nm|kg|hz|com|cog)(\b|min|max)"
)
_REQUIRED = ("a", "alpha", "d")


@dataclass(frozen=True)
class Column:
    key: str
    index: int
    title: str
    units: tuple[str, ...]  # a limit's may have one for each type of joint
    previous: bool  # its subscript is i-1

    @property
    def variable(self) -> str:
        """For a limit, "theta" or "d" if its title names that joint variable."""
        words = plain_title(self.title)
        if re.search("theta|θ|angle", words):
            return "theta"
        return "d" if re.search(r"(\b|min|max)d(\b|min|max)", words) else ""


@dataclass(frozen=True)
class DhColumns:
    first_line: int
    line: int  # its last, if a row of units follows the titles
    delimiter: str
    titles: list[str]
    columns: dict[str, Column]  # by key, without the limits
    limits: list[Column]  # each end may have several, such as theta_min and d_min

    @property
    def read(self) -> list[Column]:
        return [*self.columns.values(), *self.limits]

    @property
    def labels(self) -> list[int]:
        """The columns that may number the joints."""
        return [index for index, it in enumerate(self.titles) if _key(it) in ("name", "label")]

    @property
    def modified(self) -> bool:
        return self.columns["a"].previous


def find_header(path: Path, lines: Sequence[str]) -> DhColumns:
    """The first line that names two of the parameters. Titles may stand above it."""
    for number, line in enumerate(lines[:MOST_TITLE_LINES], start=1):
        for delimiter in ",;\t|":
            titles = split_cells(line.lstrip("#"), delimiter)
            if len({_key(title) for title in titles} & {*_REQUIRED, "theta"}) < 2:
                continue
            units = _row_of_units(titles, "".join(lines[number : number + 1]), delimiter)
            if units:
                titles = [_with_unit(*pair) for pair in zip(titles, units, strict=True)]
            columns, limits = _read_columns(f"{path}:{number}", titles)
            _check_convention(f"{path}:{number}", columns, " ".join(lines[: number - 1]))
            return DhColumns(number, number + bool(units), delimiter, titles, columns, limits)
    raise InputError(
        f"{path}:1: no header of a DH table. It should read like: "
        "name,type,a (mm),alpha (deg),d (mm),theta (deg),lower,upper"
    )


def is_other_quantity(title: str) -> bool:
    """Whether a title names something that is no joint position, as "max speed" does."""
    is_rate = re.search(r"/\s*(s|sec|min)\d?\b", title)
    return bool(is_rate or _OTHER_QUANTITY.search(plain_title(title)))


def _read_columns(place: str, titles: list[str]) -> tuple[dict[str, Column], list[Column]]:
    columns: dict[str, Column] = {}
    limits = []
    for index, title in enumerate(titles):
        if match := _TITLE.fullmatch(plain_title(title)):
            key = _key(title)
            if key in columns and key != "label":
                raise InputError(
                    f'{place}: both "{columns[key].title}" and "{title}" are {key}. Remove one.'
                )
            units = tuple(unit for unit in match["units"].split() if unit != "or")
            column = Column(key, index, title, units, bool(match["previous"]))
            if key in BOUNDS:
                limits.append(column)
            else:
                columns.setdefault(key, column)
    missing = set(QUANTITIES) - {*columns, *(column.key for column in limits)}
    for title in titles:
        if _key(title) or is_other_quantity(title):
            continue
        word = plain_title(title).partition(" ")[0]
        if get_close_matches(word, missing, 1, 0.65) or _MEANT_FOR_US.search(plain_title(title)):
            raise InputError(
                f'{place}: cannot tell what the column "{title}" holds. Remove it, or name it '
                'a, alpha, d, theta, lower or upper, with a unit as in "d (mm)".'
            )
    for key in _REQUIRED:
        if key not in columns:
            raise InputError(f'{place}: there is no column "{key}". Add it.')
    if "label" in columns:
        columns.setdefault("name", columns.pop("label"))
    return columns, limits


def _check_convention(place: str, columns: dict[str, Column], above: str) -> None:
    a, alpha = columns["a"].previous, columns["alpha"].previous
    if a != alpha or (not a and MODIFIED.search(above)):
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
    ours = [cell if _key(titles[index]) in QUANTITIES else "" for index, cell in enumerate(cells)]
    return next(filter(_are_units, (cells, ours)), None)


def _are_units(cells: list[str]) -> bool:
    words = {word for cell in cells for word in plain_title(cell).split()} - {"or"}
    return bool(words) and all(re.fullmatch(_UNIT, word) for word in words)


def _with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if plain_title(unit) else title


def _key(title: str) -> str:
    match = _TITLE.fullmatch(plain_title(title))
    return next(key for key in _TITLES if match[key]) if match else ""


def plain_title(title: str) -> str:
    """`α_{i-1} [°]` as `α i 1 deg`."""
    title = unicodedata.normalize("NFKC", re.sub("[°º]", " deg", title))
    return re.sub(r"[\W_]+", " ", title.casefold()).strip()
