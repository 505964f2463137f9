"""How the tight loop's process and its parent each tell that the other has frozen."""

import time
from pathlib import Path

PERIOD = 0.025  # s between beats
TIMEOUT = 0.125  # s of silence, which is then noticed within one more period
PATIENCE = 10.0  # s of silence from a process that may only be short of processor time


class Heartbeat:
    """A watchdog on another process."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self.hear()

    def hear(self) -> None:
        self._silence = 0.0
        self._checked_at = time.monotonic()

    def has_stopped(self, strict: bool) -> bool:
        """True if the process froze. Call each `PERIOD`; unless `strict`, a busy one gets more."""
        now = time.monotonic()
        # Time in which we did not run ourselves, as when the PC slept, says nothing of the other.
        self._silence += min(now - self._checked_at, 2 * PERIOD)
        self._checked_at = now
        if self._silence < TIMEOUT:
            return False
        return strict or self._silence > PATIENCE or not self._may_run()

    def _may_run(self) -> bool:
        try:
            state = Path(f"/proc/{self._pid}/stat").read_bytes().rpartition(b") ")[2][:1]
        except OSError:
            return False
        return state in b"RSD"
