"""The node executables' entry points. Each takes over Ctrl-C before it imports ROS."""

import os
import sys
import warnings
from functools import partial
from importlib import import_module

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError

_HOW_TO_GET_INTERFACES = (
    "In a workspace: ln -s mouse_arm/interfaces src/mouse_arm_interfaces && colcon build, "
    "then source install/setup.bash. Elsewhere, start this with ./run exec."
)
_ELSEWHERE = {"panel": "mouse_arm.panel.node", "panel_view": "mouse_arm.panel.view.node"}


def main(name: str) -> int:
    """Spin the nodes from the named module's `create_nodes` until a signal."""
    interrupts.exit_quietly(0)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more only spin, on matrices this small
    # The launcher has read the same rig, and has shown its warnings once.
    warnings.filterwarnings("ignore", module="mouse_arm.rig.dh_table.table")
    try:
        import_module("rclpy")  # first, so that a missing ROS is reported as such
        module = import_module(_ELSEWHERE.get(name, f"mouse_arm.ros.nodes.{name}"))
        import_module("mouse_arm.ros.rig_node").spin(module.create_nodes)
    except ModuleNotFoundError as error:
        from mouse_arm.ros.build_interfaces import how_to_get_ros

        fixes = {"rclpy": how_to_get_ros(), "mouse_arm_interfaces": _HOW_TO_GET_INTERFACES}
        if error.name not in fixes:
            raise
        print(f"{name}: cannot import {error.name}. {fixes[error.name]}", file=sys.stderr)
        return 1
    except interrupts.Interrupted:
        pass
    except MouseArmError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return error.exit_code
    return 0


hardware = partial(main, "hardware")
sensor_driver = partial(main, "sensor_driver")
joint_state_estimator = partial(main, "joint_state_estimator")
ball_fusion = partial(main, "ball_fusion")
ik_solver = partial(main, "ik_solver")
panel = partial(main, "panel")
motion_controller = partial(main, "motion_controller")
recorder = partial(main, "recorder")
player = partial(main, "player")

if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
