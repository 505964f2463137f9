"""Where a rig's counts come from: its devices, the simulator, a capture or a recording."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from mouse_arm.errors import InputError
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.loop.parent import LoopProcess
from mouse_arm.hardware.opening import check_devices, open_devices
from mouse_arm.hardware.real_time import Clocked
from mouse_arm.recording.mcap.open import is_recording, open_recording
from mouse_arm.rig.load import Rig
from mouse_arm.sim.arm.assembly import SimulatedArm

if TYPE_CHECKING:
    from mouse_arm.recording.mcap.reader import Recording


def check_hardware(rig: Rig, hardware: str, play: str = "") -> str:
    """Refuse hardware, or a recording to `play`, that cannot be had; else give `source_words`."""
    if hardware not in ("sim", "real"):
        raise InputError(f'hardware is "sim" or "real", not "{hardware}".')
    if (play or is_recording(rig.path)) and hardware == "real":
        raise InputError("A recording plays in the place of the hardware. Leave out the real one.")
    if play:
        recording = open_recording(Path(play))
        next(recording.counts(rig))
        return playback_words(recording)
    if hardware == "real" or recorded_device(rig):
        if not rig.drivetrain:
            raise InputError(f'{rig.path}: has no "wiring" section, which real hardware needs.')
        check_devices(rig.drivetrain)
    return source_words(rig, hardware)


def source_words(rig: Rig, hardware: str) -> str:
    """Where the counts come from."""
    if file := recorded_device(rig):
        return f"the recording {file.path.name}"
    if hardware == "real":
        return "real hardware"
    if rig.arm and not rig.drivetrain:
        return "simulated hardware, with assumed relay drives"
    return "simulated hardware"


def playback_words(recording: "Recording") -> str:
    return f"{recording.path.name}, a recording of {recording.source}"


def default_rate(rig: Rig) -> float:
    """Samples a second. A drive whose sensor is on another device is ended from these."""
    return 100.0 if rig.arm and len(rig.require_drivetrain().devices) == 1 else 250.0


def open_source(rig: Rig, hardware: str, seed: int) -> Device:
    if rig.drivetrain and (hardware == "real" or recorded_device(rig)):
        return open_devices(rig.drivetrain)
    if rig.arm is None:
        from mouse_arm.sim.surface.device import SimulatedSurface  # with SciPy, which no arm needs

        return Clocked(SimulatedSurface(rig, seed))
    return LoopProcess(partial(SimulatedArm, rig.require_drivetrain(), seed))


def recorded_device(rig: Rig) -> DeviceEntry | None:
    device = rig.drivetrain.devices[0] if rig.drivetrain else None
    return device if device and device.RECORDED else None
