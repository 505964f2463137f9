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
from mouse_arm.sim.arm.mujoco_plant import MujocoPlant, import_mujoco
from mouse_arm.sim.arm.plant import Plant

if TYPE_CHECKING:
    from mouse_arm.recording.mcap.reader import Recording

BUILT_IN = "builtin"
PHYSICS = [BUILT_IN, "mujoco"]


def check_hardware(rig: Rig, hardware: str, play: str = "", physics: str = BUILT_IN) -> str:
    """Refuse hardware, or a recording to `play`, that cannot be had; else give `source_words`."""
    if hardware not in ("sim", "real"):
        raise InputError(f'hardware is "sim" or "real", not "{hardware}".')
    if physics != BUILT_IN:
        _check_physics(rig, hardware, play, physics)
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
    return source_words(rig, hardware, physics)


def _check_physics(rig: Rig, hardware: str, play: str, physics: str) -> None:
    if physics not in PHYSICS:
        raise InputError(f'physics is "builtin" or "mujoco", not "{physics}".')
    if hardware == "real" or play or recorded_device(rig):
        other = "real hardware" if hardware == "real" else "a recording"
        raise InputError(f"MuJoCo moves the simulated arm, and not {other}. Leave one out.")
    if not rig.arm or not rig.require_drivetrain().has_motors:
        raise InputError(f"{rig.path}: has no arm with motors for MuJoCo to move.")
    import_mujoco()


def source_words(rig: Rig, hardware: str, physics: str = BUILT_IN) -> str:
    """Where the counts come from."""
    if file := recorded_device(rig):
        return f"the recording {file.path.name}"
    if hardware == "real":
        return "real hardware"
    words = "simulated hardware" if physics == BUILT_IN else "simulated hardware in MuJoCo"
    return f"{words}, with assumed relay drives" if rig.arm and not rig.drivetrain else words


def playback_words(recording: "Recording") -> str:
    return f"{recording.path.name}, a recording of {recording.source}"


def default_rate(rig: Rig) -> float:
    """Samples a second. A drive whose sensor is on another device is ended from these."""
    return 100.0 if rig.arm and len(rig.require_drivetrain().devices) == 1 else 250.0


def open_source(rig: Rig, hardware: str, seed: int, physics: str = BUILT_IN) -> Device:
    if rig.drivetrain and (hardware == "real" or recorded_device(rig)):
        return open_devices(rig.drivetrain)
    if rig.arm is None:
        from mouse_arm.sim.surface.device import SimulatedSurface  # with SciPy, which no arm needs

        return Clocked(SimulatedSurface(rig, seed))
    return LoopProcess(partial(_simulated_arm, rig, seed, physics))


def open_plant(rig: Rig, physics: str) -> Plant | None:
    """The plant that `physics` names, or None for the simulator's own."""
    return None if physics == BUILT_IN else MujocoPlant(rig)


def _simulated_arm(rig: Rig, seed: int, physics: str) -> SimulatedArm:
    arm = SimulatedArm(rig.require_drivetrain(), seed, plant=open_plant(rig, physics))
    arm.plant.supported = True  # its commander starts seconds later
    return arm


def recorded_device(rig: Rig) -> DeviceEntry | None:
    device = rig.drivetrain.devices[0] if rig.drivetrain else None
    return device if device and device.RECORDED else None
