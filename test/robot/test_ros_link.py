"""The link that `run`, the menu and the panel drive an arm through."""

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.msg import Outputs
from std_srvs.srv import Trigger

from mouse_arm import load_rig
from mouse_arm.control.goal import Ending
from mouse_arm.errors import MouseArmError
from mouse_arm.robot.remote.arm import RosLink
from mouse_arm.robot.runner import run_plan
from mouse_arm.ros.client import client_node
from mouse_arm.ros.convert.core import OUTPUTS_QOS
from mouse_arm.tasks.plan import plan_task
from mouse_arm.tasks.steps import Move, Step, Wait


def test_a_stop_ends_a_wait_and_one_from_before_the_task_does_not(graph):
    nodes, drivetrain = graph.start("cylindrical"), load_rig("cylindrical").drivetrain
    calls = []

    def call_services():
        nodes.check()
        while calls:
            assert graph.call(Trigger, calls.pop(0)).success

    def run(seconds):
        steps = [Step(Wait(seconds), "wait"), Step(Move({"lift": 0.002}), "move")]
        return [
            it.outcome.ending for it in run_plan(plan_task(steps, drivetrain, link.solve), link)
        ]

    with client_node("waiting") as node:
        link = RosLink(load_rig("cylindrical"), node)
        link.on_tick = call_services
        link.connect()
        calls += ["stop", "reset"]
        assert run(3600) == [Ending.STOPPED]
        assert link.true()["lift"] == 0

        stops = link.stops.count
        calls += ["stop", "reset"]
        call_services()  # while the link's node is not spun, as between the panel's tasks

        def has_caught_up():
            link.refresh()
            return link.stops.count > stops and not link.outputs.stopped

        graph.wait_until(has_caught_up)
        assert run(0.1) == [Ending.DONE, Ending.DONE]


def test_a_move_that_is_given_up_on_does_not_go_on(graph):
    nodes = graph.start("cylindrical")
    outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)

    def lift():
        return link.positions.get("lift", 0.0)

    def give_up_in_mid_move():
        nodes.check()
        if lift() > 0.005:
            raise MouseArmError("Enough.")

    with client_node("impatient") as node:
        link = RosLink(load_rig("cylindrical"), node)
        link.on_tick = give_up_in_mid_move
        link.connect()
        with pytest.raises(MouseArmError, match="Enough"):
            link.move({"lift": 0.4})
        ended = graph.wait_until(
            lambda: [it for it in outputs if it.motors[1].closures and not it.motors[1].active]
        )[0]
    assert not ended.stopped
    assert abs(ended.motors[1].opened_total) * 0.0508e-3 < 0.3
