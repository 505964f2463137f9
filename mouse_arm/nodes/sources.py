"""Where a rig's counts come from: its devices, the simulator or a capture."""

from functools import partial

from mouse_arm.devices.capture_player import CapturePlayer
from mouse_arm.devices.clocked import Clocked
from mouse_arm.devices.device import Device
from mouse_arm.devices.loop_process import LoopProcess
from mouse_arm.devices.opening import check_devices, open_devices
from mouse_arm.devices.sigrok import open_capture
from mouse_arm.errors import InputError
from mouse_arm.rig.harness import CaptureFile
from mouse_arm.rig.reader import Rig
from mouse_arm.sim.arm import SimulatedArm
from mouse_arm.sim.surface import SimulatedSurface


def check_hardware(rig: Rig, hardware: str) -> str:
    """Refuse hardware that cannot be had; else say in words where the counts will come from."""
    if hardware not in ("sim", "real"):
        raise InputError(f'hardware is "sim" or "real", not "{hardware}".')
    if file := _capture(rig):
        capture = open_capture(file.path)
        for channel in file.channels:
            capture.bit(channel)
        return f"the recording {file.path.name}"
    if hardware == "real":
        if not rig.wiring:
            raise InputError(f'{rig.path}: has no "wiring" section, which real hardware needs.')
        check_devices(rig.wiring)
        return "real hardware"
    if rig.arm and not rig.wiring:
        return "simulated hardware, with assumed relay drives"
    return "simulated hardware"


def default_rate(rig: Rig) -> float:
    """Samples a second. A drive whose sensor is on another device is ended from these."""
    return 100.0 if rig.arm and len(rig.arm_wiring().devices) == 1 else 250.0


def open_source(rig: Rig, hardware: str, seed: int) -> Device:
    if rig.wiring and (file := _capture(rig)):
        return Clocked(CapturePlayer(rig.wiring.harnesses()[0], file))
    if rig.wiring and hardware == "real":
        return open_devices(rig.wiring)
    if rig.arm is None:
        return Clocked(SimulatedSurface(rig, seed))
    return LoopProcess(partial(SimulatedArm, rig.arm_wiring(), seed))


def _capture(rig: Rig) -> CaptureFile | None:
    device = rig.wiring.devices[0] if rig.wiring else None
    return device if isinstance(device, CaptureFile) else None
