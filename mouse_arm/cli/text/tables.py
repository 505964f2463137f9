"""Rich tables whose cells wrap in a narrow terminal, so that nothing is truncated."""

from collections.abc import Collection, Iterable

from rich import box
from rich.table import Table


def number_table(label: str, headings: Iterable[str], edge: bool = False) -> Table:
    """A table with a column of labels, then columns of numbers. `edge` adds a margin."""
    headings = list(headings)
    return text_table([label, *headings], range(1, 1 + len(headings)), edge)


def text_table(headings: Iterable[str], numbers: Collection[int] = (), edge: bool = True) -> Table:
    """A table of text, whose columns at the indices `numbers` are aligned on the right."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=edge)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index in numbers else "left", overflow="fold")
    return table
