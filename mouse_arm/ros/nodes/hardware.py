"""The process that owns an arm's device, and hosts sensor_driver and relay_actuator on it."""

from collections.abc import Iterator
from functools import partial

from sensor_msgs.msg import JointState

from mouse_arm.errors import InputError
from mouse_arm.hardware.device import Actuator
from mouse_arm.hardware.loop.parent import LoopProcess
from mouse_arm.ros.nodes.relay_actuator import RelayActuator
from mouse_arm.ros.nodes.sensor_driver import SensorDriver
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.safety.supervisor import Supervisor

_TRUTH_PERIOD = 0.1  # s


def create_nodes() -> Iterator[RigNode]:
    driver = SensorDriver()
    yield driver
    device, drivetrain = driver.device, driver.rig.require_drivetrain()
    if not drivetrain.has_motors or not isinstance(device, Actuator):
        raise InputError(f"{driver.rig.path}: has no motors. Run sensor_driver alone.")
    driver.device = supervisor = Supervisor(device, drivetrain, at_origin=driver.simulated)
    actuator = RelayActuator(supervisor)
    if driver.simulated and isinstance(device, LoopProcess):
        _publish_truth(driver, device)
        actuator.on_first_command = partial(device.call, "plant.release")
    driver.on_sample = actuator.publish_changes
    yield actuator


def _publish_truth(node: RigNode, loop: LoopProcess) -> None:
    """Publish the simulated joints' real positions: for reports and tests, never for control."""
    publisher = node.create_publisher(JointState, "sim/joint_states", 10)

    def publish() -> None:
        message = JointState()
        message.header.stamp = node.get_clock().now().to_msg()
        if positions := loop.call("plant.positions"):
            message.name, message.position = list(positions), list(positions.values())
            publisher.publish(message)

    node.every(_TRUTH_PERIOD, publish)
