"""Counts the stops of an arm, so that a task notices one even after a reset has cleared it."""

from mouse_arm.messages.lease import Outputs


class StopCounter:
    """Give it every `Outputs` that arrives. A restart of the device counts as a stop."""

    def __init__(self) -> None:
        self.count = 0
        self.reason = ""  # of the latest stop
        self._last: Outputs | None = None

    def observe(self, outputs: Outputs) -> None:
        before, self._last = self._last or outputs, outputs
        if outputs.epoch != before.epoch:
            self.add("the device restarted")
        elif outputs.stops != before.stops:
            self.add("the stop was latched, and has been reset since")
        if outputs.stopped:
            self.reason = outputs.stop_reason

    def add(self, reason: str) -> None:
        """Count a stop, such as one that was asked for and is not confirmed yet."""
        self.count += 1
        self.reason = reason
