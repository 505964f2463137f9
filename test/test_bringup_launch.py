"""The launch file under launch_testing. It needs a colcon workspace: `colcon test` runs it."""

import unittest
from contextlib import ExitStack

import pytest

pytest.importorskip("launch_testing", reason="needs a sourced ROS 2")

import launch_testing.actions
import launch_testing.asserts
import rclpy
from ament_index_python import PackageNotFoundError, get_package_share_path
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from mouse_arm_interfaces.action import Move
from mouse_arm_interfaces.srv import SolveIK
from rclpy.action import ActionClient

from mouse_arm.ros.startup.domain import private_domain

try:
    BRINGUP = get_package_share_path("mouse_arm") / "launch/bringup.launch.py"
except PackageNotFoundError:
    pytest.skip("needs mouse_arm built with colcon, and sourced", allow_module_level=True)

DOMAIN = ExitStack()


@pytest.mark.launch_test
def generate_test_description():
    DOMAIN.enter_context(private_domain())
    arguments = {"rig": "cylindrical", "rviz": "false", "robot_state_publisher": "false"}
    return LaunchDescription(
        [
            IncludeLaunchDescription(str(BRINGUP), launch_arguments=arguments.items()),
            launch_testing.actions.ReadyToTest(),
        ]
    )


class TestRunning(unittest.TestCase):
    def setUp(self):
        rclpy.init()
        self.addCleanup(rclpy.shutdown)
        self.node = rclpy.create_node("test")

    def result(self, future):
        rclpy.spin_until_future_complete(self.node, future, timeout_sec=60)
        return future.result()

    def test_the_arm_goes_where_solve_ik_says(self):
        solver = self.node.create_client(SolveIK, "solve_ik")
        mover = ActionClient(self.node, Move, "move")
        assert solver.wait_for_service(60)
        assert mover.wait_for_server(60)

        request = SolveIK.Request(constraint=SolveIK.Request.POSITION)
        position = request.target.pose.position
        position.x, position.y, position.z = 0.0725, 0.552, -0.1135
        solution = self.result(solver.call_async(request)).solutions[0]
        goal = Move.Goal(names=solution.name, positions=solution.position)
        result = self.result(self.result(mover.send_goal_async(goal)).get_result_async()).result

        assert result.success
        assert list(result.positions) == pytest.approx([0, 0.01, 0.02, 0], abs=0.0508e-3)


@launch_testing.post_shutdown_test()
class TestAfterShutdown(unittest.TestCase):
    def test_all_four_processes_ended_with_exit_code_0(self, proc_info):
        DOMAIN.close()
        assert len(proc_info.process_names()) == 4
        launch_testing.asserts.assertExitCodes(proc_info)
