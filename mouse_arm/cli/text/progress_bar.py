"""Progress on standard error, for work that may or may not take long."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.progress import BarColumn, Progress, TextColumn

from mouse_arm import interrupts
from mouse_arm.cli.text.output import progress

_LINE_PERIOD = 2.0  # s between lines, where there is no terminal to draw a bar on


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the fraction done. Ctrl-C takes effect in that call."""
    percentage = TextColumn("{task.percentage:3.0f}%", style="progress.percentage")
    columns = TextColumn("{task.description}", markup=False), BarColumn(), percentage
    bar = Progress(*columns, console=progress, transient=True, disable=not progress.is_terminal)
    task = bar.add_task(label, total=1.0)
    last_line = time.monotonic()

    def advance(share: float) -> None:
        nonlocal last_line
        interrupts.check()
        bar.update(task, completed=share)
        if bar.disable and time.monotonic() > last_line + _LINE_PERIOD:
            progress.print(f"{label}: {share:.0%}")
            last_line = time.monotonic()

    # Rich 11 prints an empty line as it stops a bar, even a disabled one.
    with interrupts.deferred(), nullcontext() if bar.disable else bar:
        yield advance
