"""Works a gripper that has no sensor, by running its motor for the travel time."""

from mouse_arm.control.reading import Reading
from mouse_arm.devices.lease import Lease
from mouse_arm.rig.wiring import Gripper


class TimedGripper:
    """Used like a `RelayServo`, with 1 for closed and -1 for open in place of a position."""

    def __init__(self, gripper: Gripper) -> None:
        self.failure = ""
        self.progress = 0.0  # of the travel time
        self._travel = gripper.travel
        self._wanted = 0.0  # the effort of a drive that has yet to begin
        self._effort = 0.0  # that of the drive under way
        self._drive_id: int | None = None
        self._began = 0.0

    @property
    def busy(self) -> bool:
        return self._wanted != 0 or self._drive_id is not None

    def aim(self, position: float) -> None:
        self.halt()
        self.failure, self.progress = "", 0.0
        self._wanted = position

    def halt(self) -> None:
        self._wanted = self._effort = 0.0

    def step(self, reading: Reading) -> Lease | None:
        if self._drive_id is not None and reading.has_ended(self._drive_id):
            self._drive_id = None
        if self._drive_id is None:
            if not self._wanted:
                return None
            self._drive_id = reading.output.drive_id + 1
            self._effort, self._wanted = self._wanted, 0.0
            self._began = reading.time
        if self._effort:
            self.progress = min(1.0, (reading.time - self._began) / self._travel)
        return reading.lease(self._drive_id, self._effort, pulse=self._travel)
