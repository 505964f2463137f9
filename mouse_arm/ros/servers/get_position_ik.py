"""moveit_msgs' GetPositionIK, over `solve_ik`. Import it only where that package exists."""

from collections.abc import Callable, Mapping

from mouse_arm_interfaces.srv import SolveIK
from moveit_msgs.msg import MoveItErrorCodes, PositionIKRequest
from moveit_msgs.srv import GetPositionIK

from mouse_arm.ros.rig_node import RigNode

Solve = Callable[[SolveIK.Request, SolveIK.Response], SolveIK.Response]


class PositionIKService:
    """The `compute_ik` service. It has no collision checking, and refuses requests for it."""

    def __init__(
        self, node: RigNode, solve: Solve, current: Callable[[], Mapping[str, float]]
    ) -> None:
        self._solve = solve
        self._current = current
        self._base, self._tool = node.frame("base_link"), node.frame("tool0")
        node.create_service(GetPositionIK, "compute_ik", self._answer)

    def _answer(
        self, request: GetPositionIK.Request, response: GetPositionIK.Response
    ) -> GetPositionIK.Response:
        asked = request.ik_request
        target = (asked.pose_stamped_vector or [asked.pose_stamped])[0]
        code, message = self._refusal(asked, target.header.frame_id)
        if not code:
            state = asked.robot_state.joint_state
            given = dict(zip(state.name, state.position, strict=False))
            seed = [given.get(name, position) for name, position in self._current().items()]
            found = self._solve(SolveIK.Request(target=target, seed=seed), SolveIK.Response())
            code, message = MoveItErrorCodes.NO_IK_SOLUTION, found.message
            if found.success:
                code, response.solution.joint_state = MoveItErrorCodes.SUCCESS, found.solutions[0]
        response.error_code.val = code
        if hasattr(response.error_code, "message"):  # Humble's has none
            response.error_code.message = message
        return response

    def _refusal(self, asked: PositionIKRequest, frame: str) -> tuple[int, str]:
        links = asked.ik_link_names or [asked.ik_link_name]
        if len(asked.pose_stamped_vector) > 1 or list(links) not in ([""], [self._tool]):
            return MoveItErrorCodes.INVALID_LINK_NAME, f'Give one pose, for "{self._tool}".'
        if frame not in ("", self._base):
            return MoveItErrorCodes.FRAME_TRANSFORM_FAILURE, f'Give the pose in "{self._base}".'
        if asked.avoid_collisions:
            message = "Collisions are not checked here. Leave avoid_collisions false."
            return MoveItErrorCodes.COLLISION_CHECKING_UNAVAILABLE, message
        kinds = ("joint", "position", "orientation", "visibility")
        if any(getattr(asked.constraints, f"{kind}_constraints") for kind in kinds):
            return MoveItErrorCodes.INVALID_GOAL_CONSTRAINTS, "Leave the constraints empty."
        return 0, ""
