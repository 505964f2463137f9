"""A node of your own that asks `solve_ik` for the joint positions that reach a point.

mouse-arm up cylindrical                                 # in one terminal
mouse-arm exec python ik_client.py -0.37 0.75 0.08       # in another: x, y, z in metres
"""

import argparse
import sys

import rclpy
from geometry_msgs.msg import Point
from mouse_arm_interfaces.srv import SolveIK
from rclpy.node import Node
from rclpy.task import Future
from rclpy.utilities import remove_ros_args

PATIENCE = 30.0  # s


class IkClient(Node):
    def __init__(self) -> None:
        super().__init__("ik_client")
        self.client = self.create_client(SolveIK, "solve_ik")

    def solve(self, point: Point) -> Future:
        """Never wait for this inside a callback: use its `add_done_callback` there."""
        request = SolveIK.Request(constraint=SolveIK.Request.POSITION)
        request.target.header.frame_id = "base_link"
        request.target.pose.position = point
        return self.client.call_async(request)


def ask(node: IkClient, point: Point) -> SolveIK.Response | None:
    if not node.client.wait_for_service(PATIENCE):
        return None
    answer = node.solve(point)
    rclpy.spin_until_future_complete(node, answer, timeout_sec=PATIENCE)
    return answer.result()


def main() -> int:
    parser = argparse.ArgumentParser(description="The joint positions that reach a point.")
    for axis in "xyz":
        parser.add_argument(axis, type=float, help="in base_link, in metres")
    point = Point(**vars(parser.parse_args(remove_ros_args()[1:])))

    rclpy.init()
    node = IkClient()
    try:
        response = ask(node, point)
    except KeyboardInterrupt:
        return 1
    finally:
        node.destroy_node()
        rclpy.try_shutdown()

    if response is None:
        print("solve_ik does not answer. Start it: mouse-arm up RIG", file=sys.stderr)
        return 1
    if not response.success:
        print(response.message, file=sys.stderr)
        return 1
    for solution in response.solutions:  # in radians and metres, the nearest to the arm first
        joints = zip(solution.name, solution.position, strict=True)
        print("  ".join(f"{name}={position:.4f}" for name, position in joints))
    return 0


if __name__ == "__main__":
    sys.exit(main())
