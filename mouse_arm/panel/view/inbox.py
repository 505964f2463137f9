"""Queues the user's clicks and edits from viser's thread for the node's, in order."""

import queue
import time
from collections.abc import Callable
from html import escape
from typing import Any

import viser

from mouse_arm.errors import MouseArmError

_STALL = 3.0  # s without a tick, after which queued clicks are too old to act on
_RECOVERY = 1.0  # s
_TYPING_PAUSE = 0.5  # s
STALLED = "The panel stood still for a while, so it dropped what it was asked to do."


class Notice:
    """A line of text in the controls."""

    def __init__(self, gui: viser.GuiApi) -> None:
        self._html = gui.add_html("")

    def say(self, text: str, is_problem: bool = False) -> None:
        style = "padding:0 .75em .6em;font-size:.8em;white-space:pre-line;overflow-wrap:anywhere"
        style += ";color:#c92a2a" if is_problem else ""
        self._html.content = f'<div role="status" style="{style}">{escape(text)}</div>'


class Inbox:
    def __init__(self, server: viser.ViserServer) -> None:
        self.notice = Notice(server.gui)
        self._server = server
        self._gui = server.gui
        self._edited: dict[int, Any] = {}
        self._edited_at = 0.0
        self._waiting: queue.SimpleQueue[tuple[Callable[[], None], bool]] = queue.SimpleQueue()
        self._ticked_at: float | None = None
        self._trusted_from = 0.0

    @property
    def has_stalled(self) -> bool:
        """Whether the node's timer is stalled now, or was within the last second."""
        now = time.monotonic()
        return now < self._trusted_from or now - (self._ticked_at or now) > _STALL

    @property
    def is_empty(self) -> bool:
        return self._waiting.empty()

    def button(self, label: str, act: Callable[[], None], **options: Any) -> viser.GuiButtonHandle:
        button = self._gui.add_button(label, **options)
        button.on_click(self._collector(lambda: act, True))
        return button

    def buttons(self, label: str, acts: dict[str, Callable[[], None]]) -> None:
        """Add a row of buttons, with an action for each label."""
        group = self._gui.add_button_group(label, list(acts))
        group.on_click(self._collector(lambda: acts[group.value], True))

    def on_edit(self, handle: Any, act: Callable[[], None]) -> None:
        def note_and_act() -> None:
            if isinstance(getattr(handle, "value", None), float):
                self._edited[id(handle)] = handle
            self._edited_at = time.monotonic()
            act()

        handle.on_update(self._collector(lambda: note_and_act, False))

    def deliver(self) -> None:
        now = time.monotonic()
        if now - (self._ticked_at or now) > _STALL:
            self._trusted_from = now + _RECOVERY
        self._ticked_at = now
        for _ in range(self._waiting.qsize()):
            act, is_click = self._waiting.get()
            if is_click and self.has_stalled:
                self.notice.say(STALLED, is_problem=True)
            else:
                self.attempt(act)
        if now - self._edited_at > _TYPING_PAUSE:
            self._repeat_edits()

    def attempt(self, act: Callable[[], None]) -> None:
        try:
            act()
        except MouseArmError as error:
            self.notice.say(str(error), is_problem=True)

    def _repeat_edits(self) -> None:
        """Resend edited values, which an update from the server may have overwritten."""
        while self._edited:
            _, field = self._edited.popitem()
            value = field.value
            with self._server.atomic():  # viser sends only changes, and of these only the last
                field.value, field.value = value + 1, value

    def _collector(self, choose: Callable[[], Callable[[], None]], is_click: bool) -> Any:
        async def collect(event: Any) -> None:  # viser keeps only coroutines in order
            if event.client_id is not None:  # else it is a value that we set
                self._waiting.put((choose(), is_click))

        return collect
