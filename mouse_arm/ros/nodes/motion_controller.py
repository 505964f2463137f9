"""motion_controller: the arm's actions, `joint_trajectory` and `jog`, over `MotionController`."""

import time
from collections.abc import Iterator
from importlib.util import find_spec

from mouse_arm_interfaces import msg
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Ending, Goal
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.messages.command import Command
from mouse_arm.ros.convert.core import command_message, read_counts, read_outputs
from mouse_arm.ros.convert.trajectory import read_trajectory
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.ros.rviz.arm_markers import TargetMarker
from mouse_arm.ros.servers.action_servers import Action, GoalServers
from mouse_arm.ros.servers.actions import FollowAction, GripAction, HomeAction, MoveAction
from mouse_arm.ros.startup.claims import claim_topic
from mouse_arm.units import LENGTH

_FEEDBACK_PERIOD = 0.1  # s
_SILENCE = 1.0  # s without counts before a goal fails; the leases have ended long before
_FIRST_SILENCE = 10.0  # s, while the device may still be starting
_NEWEST_ONLY = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class MotionControllerNode(RigNode):
    def __init__(self) -> None:
        super().__init__("motion_controller")
        self.require_real_time()
        self._claim = claim_topic(self, "motor_command")
        self._target = TargetMarker(self)
        self._controller = MotionController(
            self.rig.require_drivetrain(),
            on_forecast=self._log_forecast,
            on_accepted=self._target.add,
        )
        self._unanswered: list[Goal] = []  # sent on topics, so only the log reports their outcome
        self._greeted_epoch: int | None = None
        self._counts_due = time.monotonic() + _FIRST_SILENCE
        self._publisher = self.create_publisher(msg.MotorCommand, "motor_command", 10)
        # Volatile, or a late start would replay an old state. Outputs repeat every second.
        self.create_subscription(msg.Outputs, "outputs", self._on_outputs, 32)
        # Only the newest counts matter: a lease made from older ones would be shorter.
        self.create_subscription(msg.Counts, "counts", self._on_counts, 1)
        self.create_subscription(JointTrajectory, "joint_trajectory", self._on_trajectory, 1)
        self.create_subscription(JointState, "jog", self._on_jog, _NEWEST_ONLY)
        self.every(_FEEDBACK_PERIOD, self._on_timer)
        self._servers = GoalServers(self, self._controller, self._actions())
        self.get_logger().info("Ready for goals")

    def close(self) -> None:
        self._send(self._controller.abandon("motion_controller is shutting down."))
        self._servers.close()

    def _actions(self) -> list[Action]:
        controller, clock = self._controller, self.get_clock()
        actions: list[Action] = [
            MoveAction(controller),
            FollowAction(controller, clock),
            HomeAction(controller),
            GripAction(controller),
        ]
        if find_spec("control_msgs"):
            from mouse_arm.ros.servers.follow_joint_trajectory import FollowJointTrajectoryAction

            actions.append(FollowJointTrajectoryAction(controller, clock))
        return actions

    def _log_forecast(self, goal: Goal) -> None:
        if goal.forecast.closures:
            self.get_logger().info(
                f"This trajectory takes about {goal.forecast.closures} relay closures, and the "
                f"tool will stray up to {LENGTH.show(goal.forecast.stray)} from it"
            )

    def _on_trajectory(self, message: JointTrajectory) -> None:
        if message.points:
            trajectory = read_trajectory(message, self.get_clock())
            self._unanswered.append(self._controller.follow(trajectory))
        else:
            self._controller.cancel()

    def _on_jog(self, message: JointState) -> None:
        try:
            if goal := self._controller.jog(message.name, message.velocity):
                self._unanswered.append(goal)
        except InputError as error:
            self.get_logger().warning(f"jog: {error}", throttle_duration_sec=2)

    def _on_outputs(self, message: msg.Outputs) -> None:
        self._controller.observe(read_outputs(message))

    def _on_counts(self, message: msg.Counts) -> None:
        try:
            command = self._controller.update(read_counts(message))
        except MouseArmError as error:
            self.get_logger().error(str(error), throttle_duration_sec=10)
            return
        if command is not None:
            self._counts_due = time.monotonic() + _SILENCE
            self._send(command)
            self._greet(message.epoch)
            self._servers.release_finished()

    def _greet(self, epoch: int) -> None:
        """Send a device one empty command. A simulated arm is supported until it has one."""
        is_due = epoch != self._greeted_epoch and self._controller.is_ready
        if is_due and self._publisher.get_subscription_count():
            self._greeted_epoch = epoch
            self._publisher.publish(command_message(Command()))

    def _on_timer(self) -> None:
        if time.monotonic() > self._counts_due and self._controller.busy:
            self._send(self._controller.give_up_waiting())
        self._servers.release_finished()
        self._servers.cancel_abandoned()
        self._servers.publish_feedback()
        self._target.show(self._controller.positions)
        for goal in list(self._unanswered):
            if goal.outcome:
                self._unanswered.remove(goal)
                if goal.outcome.ending not in (Ending.DONE, Ending.CANCELED, Ending.PREEMPTED):
                    self.get_logger().warning(goal.outcome.message)

    def _send(self, command: Command) -> None:
        if command:
            self._publisher.publish(command_message(command))


def create_nodes() -> Iterator[RigNode]:
    yield MotionControllerNode()
