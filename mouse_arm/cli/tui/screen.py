"""What the menu shows. It fits 80 by 24, and is drawn again only when it changes."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from rich.console import Group, RenderableType, ScreenContext
from rich.table import Table
from rich.text import Text

from mouse_arm.cli.text.output import results
from mouse_arm.interrupts import Interrupted

GAUGE = 20  # characters

_KEYS = (
    ("Up/Down", "choose a joint", "g", "go to a position", "h", "home"),
    ("Left/Right", "tap, or hold to jog", "x", "go to x y z", "t", "run a task"),
    ("- +", "move by {step}", "o c", "open, close the gripper", "r", "reset"),
    ("[ ]", "change that step", "", "", "q", "quit"),
)


@dataclass(frozen=True)
class Row:
    name: str
    position: str
    gauge: int  # where it is between its limits, in characters
    limits: tuple[str, str]
    driven: str


@dataclass(frozen=True)
class View:
    rig: str
    is_simulated: bool
    state: str
    is_alarm: bool
    rows: tuple[Row, ...]
    chosen: int
    tool: str
    step: str
    troubles: tuple[str, ...]
    message: str
    question: str  # with what has been typed; nothing unless one is open


class Screen:
    def __init__(self, context: ScreenContext) -> None:
        self._context = context
        self._shown: object = None

    def show(self, view: View) -> None:
        if (shown := (view, results.size)) != self._shown:
            self._shown = shown
            try:
                self._context.update(_draw(view))
            except OSError:
                raise Interrupted from None


@contextmanager
def screen() -> Iterator[Screen]:
    context = results.screen()
    context.__enter__()
    try:
        yield Screen(context)
    finally:
        with suppress(OSError):  # the terminal is gone
            context.__exit__(None, None, None)


def _draw(view: View) -> RenderableType:
    """The most urgent first, since a small terminal loses the last lines."""
    hardware = " REAL HARDWARE ", "bold black on yellow"
    if view.is_simulated:
        hardware = " simulated hardware ", "black on cyan"
    stop = " Esc, then Space: STOP " if view.question else " Space: STOP "
    rig = _text(view.rig, "bold")
    title = Text.assemble((stop, "bold white on red"), "  ", hardware, "  ", rig)
    question = [_text(view.question, "bold") + Text(" ", "reverse")] if view.question else []
    return Group(
        title,
        _text(view.state, "bold red" if view.is_alarm else "green"),
        "",
        _joints(view),
        _text(f"  tool at {view.tool}"),
        "",
        *question,
        _text(view.message),
        *(_text(trouble, "yellow") for trouble in view.troubles),
        "",
        _text("Enter goes, Esc goes back", "dim") if view.question else _keys(view.step),
    )


def _joints(view: View) -> Table:
    table = Table.grid(padding=(0, 1))
    for justify, width in (("left", 8), ("right", 11), ("right", 11), ("left", GAUGE)):
        table.add_column(justify=justify, min_width=width, no_wrap=True)  # type: ignore[arg-type]
    for index, row in enumerate(view.rows):
        is_chosen = index == view.chosen
        gauge = Text.assemble(("-" * row.gauge, "dim"), ("#", "cyan"))
        gauge.append("-" * (GAUGE - 1 - row.gauge), "dim")
        table.add_row(
            _text(f"{'>' if is_chosen else ' '} {row.name}", "bold" if is_chosen else ""),
            _text(row.position, "bold"),
            _text(row.limits[0], "dim"),
            gauge,
            _text(row.limits[1], "dim"),
            _text(row.driven, "yellow"),
        )
    return table


def _keys(step: str) -> Table:
    table = Table.grid(padding=(0, 2))
    for cells in _KEYS:
        styles = ("bold cyan", "") * 3
        table.add_row(*map(_text, (cell.format(step=step) for cell in cells), styles))
    return table


def _text(words: str, style: str = "") -> Text:
    """A label in a task, or a file's name, sends the terminal no control codes."""
    words = words.encode(results.encoding, "replace").decode(results.encoding)
    words = "".join(it if it.isprintable() else " " for it in words)
    return Text(words, style, no_wrap=False, overflow="fold")
