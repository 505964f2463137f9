"""Where commands write: results to standard output, progress to standard error."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

from mouse_arm.cli.options.arguments import refusing_argument
from mouse_arm.files import check_writable, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Names from a rig or a task stay text: no markup.
results = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
progress = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

PICTURE_FORMATS = (".png", ".svg", ".pdf")


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, allow_nan=False))


def number_table(label: str, headings: Iterable[str], edge: bool = False) -> Table:
    """A table with a column of labels, then columns of numbers. `edge` adds a margin."""
    headings = list(headings)
    return text_table([label, *headings], range(1, 1 + len(headings)), edge)


def text_table(headings: Iterable[str], numbers: Collection[int] = (), edge: bool = True) -> Table:
    """A table of text, whose columns at the indices `numbers` are aligned on the right."""
    # Cells wrap in a narrow terminal, so that nothing is truncated.
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=edge)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index in numbers else "left", overflow="fold")
    return table


def reserve_stdout() -> None:
    """Redirect C libraries' standard output to standard error, since Fast DDS logs there."""
    sys.stdout.flush()
    ours = os.dup(1)
    os.dup2(2, 1)
    sys.stdout = os.fdopen(ours, "w", 1, sys.stdout.encoding, sys.stdout.errors)


def picture_path(text: str) -> Path:
    """An argparse `type` for a picture to be written, checked before the work begins."""
    path = Path(text)
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise argparse.ArgumentTypeError(f'"{text}" must end in {", ".join(PICTURE_FORMATS)}')
    with refusing_argument():
        check_writable(path)
    return path


def save_picture(figure: "Figure", path: Path) -> None:
    """Write a figure. Call this before `print_json`, or a failure would add a second object."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        # A file's name may be no UTF-8, and one with dollar signs is no formula.
        text.set_text(text.get_text().encode(errors="replace").decode().replace("$", r"\$"))
    with writing(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=110)
    progress.print(f"Wrote {path}")
