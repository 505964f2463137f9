"""Opens the link to a rig, and makes a `Robot` of it."""

import os
import re
import warnings
from contextlib import ExitStack
from itertools import count
from numbers import Integral
from pathlib import Path
from typing import Literal

from mouse_arm.control.jobs.moving import one_speed_warning
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.robot.api import Robot
from mouse_arm.robot.arguments import speed_share
from mouse_arm.robot.link import ArmLink
from mouse_arm.robot.local.arm import DeviceLink, SimulatedLink
from mouse_arm.robot.local.surface import DeviceSurfaceLink, SimulatedSurfaceLink
from mouse_arm.robot.motion import SurfaceLink
from mouse_arm.ros.build_interfaces import has_ros, how_to_get_ros
from mouse_arm.ros.sources import check_hardware, recorded_device
from mouse_arm.sim.arm.plant import Plant

_HOW_TO_LOAD_ROS = "Source your workspace's setup.bash, or start this program with ./run exec."
_NAMESPACE = re.compile(r"/?|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*/?", re.ASCII)
_node_numbers = count()


def connect(
    rig: str | Path | Rig,
    *,
    hardware: Literal["sim", "real"] = "sim",
    seed: int = 0,
    plant: Plant | None = None,
    ros: bool = False,
    namespace: str = "",
    speed: float | str = 1.0,
) -> Robot:
    """Connect to an arm, a ball or a floor robot. Use the result in a `with` statement.

    `rig` is a rig file, the name of a bundled rig, or what `load_rig` returned. By default the rig
    is simulated in virtual time, with random variations from `seed`. `hardware="real"` opens its
    devices. Neither imports ROS.

    `plant` replaces the simulated arm's motors and mechanics with your own model. The arm starts
    referenced, where the plant says that it is.

    `ros=True` joins the rig's running nodes in `namespace`, and waits up to 30 s for them. The
    nodes' own hardware and seed then apply, so the arm may be real whatever `hardware` says.

    `speed` slows every move, line and trajectory to this share, such as `"25 %"`, for a cautious
    first try. Homing keeps its own speed. So do joints on relays, which is a `UserWarning`.
    """
    rig = rig if isinstance(rig, Rig) else load_rig(rig)
    if hardware not in ("sim", "real"):
        raise InputError(f'hardware is "sim" or "real", not {hardware!r}.')
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is {seed!r}. Give a whole number, 0 or more.")
    if namespace and not ros:
        raise InputError("A namespace is for running nodes. Add ros=True, or leave it out.")
    if plant is not None:
        _check_plant(plant, rig, hardware, ros)
    if rig.arm:
        require_motors(rig)
    share = speed_share(speed)
    if share < 1 and (warning := one_speed_warning(rig.require_drivetrain().axes)):
        warnings.warn(warning, stacklevel=2)
    if not ros:
        check_hardware(rig, hardware)
        if rig.arm:
            return Robot(rig, local_arm_link(rig, hardware, int(seed), plant), speed=share)
        return Robot(rig, _local_surface_link(rig, hardware, int(seed)))
    return _join(rig, check_namespace(namespace), share)


def require_motors(rig: Rig) -> None:
    if not rig.require_drivetrain().has_motors:
        raise InputError(f"{rig.path}: its wiring has no motors, so there is nothing to drive.")


def check_namespace(namespace: str) -> str:
    """Return the namespace in its absolute form."""
    if not isinstance(namespace, str) or not _NAMESPACE.fullmatch(namespace):
        raise InputError(f'"{namespace}" is no namespace. Write it like /left.')
    return "/" + namespace.strip("/")


def local_arm_link(rig: Rig, hardware: str, seed: int, plant: Plant | None = None) -> ArmLink:
    drivetrain = rig.require_drivetrain()
    if hardware == "real":
        return DeviceLink(drivetrain)
    return SimulatedLink(drivetrain, seed, plant=plant)


def _check_plant(plant: object, rig: Rig, hardware: str, ros: bool) -> None:
    if hardware == "real":
        raise InputError('A plant is for the simulator. Leave out hardware="real", or the plant.')
    if ros:
        raise InputError("A plant runs in this process. Leave out ros=True, or the plant.")
    if not rig.arm:
        raise InputError(f"{rig.path}: has no arm for a plant to move. Leave out the plant.")
    if isinstance(plant, type) or not isinstance(plant, Plant):
        raise InputError(
            f"The plant is {plant!r}. Give an object with step(seconds, terminals) and positions()."
        )


def _local_surface_link(rig: Rig, hardware: str, seed: int) -> SurfaceLink:
    if hardware == "real" or recorded_device(rig):
        return DeviceSurfaceLink(rig)
    from mouse_arm.sim.surface.device import SimulatedSurface  # with SciPy, which no arm needs

    return SimulatedSurfaceLink(rig.require_placement(), SimulatedSurface(rig, seed))


def _join(rig: Rig, namespace: str, speed: float) -> Robot:
    try:
        from mouse_arm.robot.remote.arm import RosLink
        from mouse_arm.robot.remote.surface import RosSurfaceLink
        from mouse_arm.ros.client import client_node
    except ImportError as error:
        problem = f"ROS does not load: {error}. {_HOW_TO_LOAD_ROS}"
        raise MouseArmError(problem if has_ros() else how_to_get_ros()) from None
    with ExitStack() as resources:
        name = f"mouse_arm_client_{os.getpid()}_{next(_node_numbers)}"
        node = resources.enter_context(client_node(name, namespace))
        link = RosLink(rig, node, keep_alive=True) if rig.arm else RosSurfaceLink(rig, node)
        link.connect()
        return Robot(rig, link, resources.pop_all(), speed)
