"""From a YAML file to its tree of nodes, within limits of size and nesting."""

import re
from dataclasses import dataclass
from pathlib import Path

import yaml

from mouse_arm.errors import InputError
from mouse_arm.files import read_text

LARGEST_FILE = 1_000_000  # bytes
DEEPEST_NESTING = 32  # lists and mappings, one inside the other
MOST_VALUES = 200_000  # with every alias written out

# With libyaml, the largest file takes a fraction of a second.
Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)

_CONTROL_CHARACTER = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
_TOO_DEEP = f"nested over {DEEPEST_NESTING} deep. Is it the right file?"
_SLIPS = {
    "\t": "YAML allows no tab here. Use spaces.",
    "```": "this is a Markdown fence. Remove the lines of backticks.",
    "---": "a second document starts here. Remove this line, or use a file for each.",
}


@dataclass
class _Extent:
    """The size and depth of a value, with its aliases expanded."""

    anchor: str | None = None
    values: int = 1
    depth: int = 0


def read_lines(path: Path) -> list[str]:
    """A file's lines, with word processors' special spaces replaced by plain ones."""
    text = re.sub("[\u00a0\u2009\u202f\u3000]", " ", read_text(path, LARGEST_FILE))
    lines = [line.rstrip() for line in text.splitlines()]
    for number, line in enumerate(lines, start=1):
        if _CONTROL_CHARACTER.search(line):
            raise InputError(f"{path}:{number}: a control character. Save it as plain text.")
    return lines


def read_yaml(path: Path) -> yaml.Node:
    lines = read_lines(path)
    text = "\n".join(lines)
    try:
        _check_extent(path, text)
        node: yaml.Node | None = yaml.compose(text, Loader)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(path, lines, error) from None
    if node is None:
        raise InputError(f"{path}: the file is empty.")
    return node


def _check_extent(path: Path, text: str) -> None:
    """Measure the tree from the parser's events, before any recursion can go into it."""
    anchored: dict[str | None, _Extent] = {}
    around = [_Extent(values=0)]  # the file, then each list or mapping that is still open
    total = 0
    for event in yaml.parse(text, Loader):
        if isinstance(event, yaml.CollectionEndEvent):
            value = around.pop()
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchored:
                raise _error(path, event, f"*{event.anchor} names no whole value above it.")
            value = anchored[event.anchor]
            total += value.values
        elif isinstance(event, yaml.NodeEvent):
            value = _Extent(event.anchor, depth=isinstance(event, yaml.CollectionStartEvent))
            total += 1
        else:
            continue
        if len(around) - 1 + value.depth > DEEPEST_NESTING:
            raise _error(path, event, _TOO_DEEP)
        if total > MOST_VALUES:
            raise _error(path, event, f"over {MOST_VALUES:,} values, counting aliases. Split it.")
        if isinstance(event, yaml.CollectionStartEvent):
            around.append(value)
        else:
            anchored[value.anchor] = value
            around[-1].values += value.values
            around[-1].depth = max(around[-1].depth, value.depth + 1)


def _error(path: Path, event: yaml.Event, problem: str) -> InputError:
    return InputError(f"{path}:{event.start_mark.line + 1 if event.start_mark else 1}: {problem}")


def _syntax_error(path: Path, lines: list[str], error: yaml.MarkedYAMLError) -> InputError:
    mark = error.problem_mark
    line, column = (min(mark.line, len(lines) - 1), mark.column) if mark else (0, 0)
    if "nesting depth" in str(error.problem):  # libyaml's own limit, met while it looks ahead
        return InputError(f"{path}:{line + 1}: {_TOO_DEEP}")
    # A fence below a plain value is noticed only on a later line.
    fences = [number for number, text in enumerate(lines) if text.startswith("```")]
    if fences:
        line, column = fences[0], 0
    for start, advice in _SLIPS.items():
        if lines[line].startswith(start, column):
            return InputError(f"{path}:{line + 1}: {advice}")
    since = f" from line {error.context_mark.line + 1} on" if error.context_mark else ""
    return InputError(
        f"{path}:{line + 1}: not valid YAML: {error.problem}. "
        f"Check the indentation, colons and brackets{since}."
    )
