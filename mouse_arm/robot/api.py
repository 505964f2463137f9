"""`Robot`: the one interface through which a rig is driven."""

import threading
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeAlias

from mouse_arm.control.goal import Ending, MotionError, Outcome
from mouse_arm.control.jobs.moving import SLOWEST_SHARE
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.rig.load import Rig
from mouse_arm.robot import arguments
from mouse_arm.robot.link import ArmLink, Request
from mouse_arm.robot.motion import Motion, SurfaceLink
from mouse_arm.robot.runner import StepReport, perform, run_plan
from mouse_arm.surface.placement import Array
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import PlannedStep, plan_task
from mouse_arm.tasks.steps import (
    Action,
    Check,
    Grip,
    Home,
    LineTo,
    Move,
    MoveBy,
    Step,
    Wait,
    slowed,
)
from mouse_arm.units import LENGTH, SPEED, TIME

Quantity: TypeAlias = float | str  # a number in SI, or text with a unit
Quantities: TypeAlias = Sequence[Quantity] | Array
Table: TypeAlias = Sequence[Quantities] | Array
# Called with a task's plan and the reports so far: before each step, and after the last.
TaskProgress: TypeAlias = Callable[[Sequence[PlannedStep], Sequence[StepReport]], None]


class Robot:
    """An arm, a ball or a floor robot. `connect` makes one.

    A quantity is a number in SI, or text with a unit, such as `"30 deg"`. Places are in
    `base_link`. A call that moves the arm blocks until its goal ends, and raises `MotionError`
    unless that is `Ending.DONE`. A malformed argument raises `InputError`, and nothing moves.
    Another thread may call `stop`, and read `positions` and `pose`, while such a call blocks.
    """

    def __init__(
        self,
        rig: Rig,
        link: ArmLink | SurfaceLink,
        resources: ExitStack | None = None,
        speed: float = 1.0,
    ) -> None:
        self.rig = rig
        self._link = link
        self._speed = speed  # the share at which every motion runs
        self._lock = threading.Lock()  # held through every call, since a link has one user
        self._callers: set[int] = set()  # the threads that hold the lock or wait for it
        resources = resources or ExitStack()
        resources.callback(link.close)
        self._release = weakref.finalize(self, resources.close)  # at exit, if not before

    def __enter__(self) -> "Robot":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Switch the motors off and release the rig, as leaving a `with` block does."""
        try:
            if self._release.alive and self._callers and self.rig.arm:
                self.stop()  # which ends the call that another thread is in
        finally:
            self._release()

    @property
    def positions(self) -> dict[str, float]:
        """The sensed position of each joint by its name, in radians or metres."""
        if not self._callers:  # else their waits keep the positions up to date
            with self._in_call(blocking=False) as has_lock:
                if has_lock:
                    self._arm.refresh()
        return dict(self._arm.positions)

    @property
    def pose(self) -> Array:
        """The sensed 4×4 pose: of an arm's tool in `base_link`, or as `Motion.pose`."""
        if self.rig.arm:
            return self.rig.arm.fk(list(self.positions.values()))
        return next(self.stream()).pose

    @property
    def uncertainty(self) -> dict[str, float]:
        """For each joint, a bound on how far lost or wrongly signed counts put `positions` off.

        It is in radians or metres, and infinite until the joint has been homed. It does not cover
        a sensor that slips, which `check` finds, or a potentiometer's unmeasured bow.
        """
        with self._using_arm() as link:
            return link.uncertainty()

    def home(self, joints: Sequence[str] = (), *, here: bool = False) -> Outcome:
        """Find the reference of these joints, or of all, as the rig's `homing` section says.

        With `here` nothing moves, and the present pose is taken as the origin.
        """
        names = arguments.joint_names(self.rig.require_arm(), joints)
        return self._pursue(Home(tuple(names), bool(here)))

    def check(self, joints: Sequence[str] = ()) -> Outcome:
        """Home these joints again, or all that have a switch or an end stop, and fail on slip."""
        return self._perform(Check(tuple(arguments.joint_names(self.rig.require_arm(), joints))))

    def move(self, targets: Mapping[str, Quantity], *, speed: Quantity = 1.0) -> Outcome:
        """Move joints to positions, by joint name. The other joints stay where they are.

        `speed` is a share of the usual speed, from 0.01 to 1, or text such as `"50 %"`. Relays
        have only one speed, and the outcome's message then says so.
        """
        positions = arguments.joint_values(self.rig.require_arm(), targets)
        return self._pursue(Move(positions, self._share(speed)))

    def move_by(self, distances: Mapping[str, Quantity], *, speed: Quantity = 1.0) -> Outcome:
        """Move joints by distances from their sensed positions. It works before homing too."""
        values = arguments.joint_values(self.rig.require_arm(), distances)
        return self._pursue(MoveBy(values, self._share(speed)))

    def move_to(
        self,
        place: Quantities | Table,
        *,
        rpy: Quantities | None = None,
        pitch: Quantity | None = None,
        speed: Quantity = 1.0,
    ) -> Outcome:
        """Move the tool to x, y and z, or to a 4×4 pose, by the nearest solution of the IK.

        With a position, `rpy` fixes the whole orientation. `pitch` fixes only the elevation of
        the tool's z axis, from -90° (down) to 90° (up). The tool's path is not straight.
        `speed` is a share, as in `move`.
        """
        target = arguments.tool_target(place, rpy, pitch)
        return self._perform(slowed(target, self._share(speed)))

    def line_to(
        self,
        place: Quantities | Table,
        *,
        rpy: Quantities | None = None,
        pitch: Quantity | None = None,
        speed: Quantity = LineTo.speed,
        within: Quantity | None = None,
    ) -> Outcome:
        """Move the tool in a straight line to a place as in `move_to`, at `speed` in m/s.

        An arm on relays follows in steps, and refuses if it would stray farther than `within`.
        """
        line = LineTo(
            arguments.tool_target(place, rpy, pitch), arguments.positive(speed, SPEED, "speed")
        )
        if within is not None:
            line = replace(line, within=arguments.positive(within, LENGTH, "within"))
        return self._perform(slowed(line, self._speed))

    def follow(
        self,
        names: Sequence[str],
        times: Quantities,
        positions: Table,
        velocities: Table | None = None,
    ) -> Outcome:
        """Follow a joint trajectory, with a row for each time and a column for each joint named.

        `times` are seconds from now. With `velocities` the path between two rows is cubic.
        """
        arm = self.rig.require_arm()
        trajectory = arguments.trajectory(arm, names, times, positions, velocities)
        return self._pursue(trajectory.slowed(self._speed))

    def grip(self, action: Literal["close", "open", "grasp"]) -> Outcome:
        """Close or open the gripper. `"grasp"` closes it, and fails if it then holds nothing."""
        if not isinstance(action, str) or action not in ("close", "open", "grasp"):
            raise InputError(f'grip takes "close", "open" or "grasp", and not {action!r}.')
        return self._perform(Grip(close=action != "open", must_hold=action == "grasp"))

    def wait(self, seconds: Quantity) -> Outcome:
        """Let time pass, which on the simulator is virtual time. A stop ends the wait."""
        if (duration := arguments.quantity(seconds, TIME, "The time")) < 0:
            raise InputError(f"The time is {duration:g} s. Give 0 s or more.")
        return self._perform(Wait(duration))

    def run(self, task: str | Path) -> None:
        """Run a task file, or a bundled task by its name.

        The whole task is checked first. If any step cannot be done, that raises `InputError`.
        """
        self.run_steps(load_task(task, self.rig.require_arm()), lambda plan, reports: None)

    def run_steps(
        self, steps: Sequence[Step], progress: TaskProgress, from_origin: bool = False
    ) -> None:
        """`run` for this package's own clients, which show progress. It is not public API."""
        with self._using_arm() as link:
            sensed, stops = link.sensed(), link.stops.count
            drivetrain, start = self.rig.require_drivetrain(), None if from_origin else sensed
            steps = [replace(it, action=slowed(it.action, self._speed)) for it in steps]
            plan = plan_task(steps, drivetrain, link.solve, start, link.unreferenced())
            reports: list[StepReport] = []
            progress(plan, reports)
            for report in run_plan(plan, link, stops):
                reports.append(report)
                progress(plan, reports)
                if not report.ok:
                    raise MotionError(report.outcome, f"{report.planned.step.place}: ")

    def stop(self) -> None:
        """Switch all motors off, and keep them off until `reset`. A call under way raises."""
        self._arm.request_stop()
        if threading.get_ident() in self._callers:
            return  # from a signal handler: the call that it interrupted sends the stop
        with self._using_arm() as link:
            if not link.confirm_stop():
                raise MouseArmError("The arm did not confirm the stop. Cut its motors' power.")

    def reset(self) -> None:
        """Let an arm move again after a stop or a fault, or raise `MotionError` with what is wrong.

        For a ball or a floor robot, make the present pose the start.
        """
        if not isinstance(self._link, ArmLink):
            with self._in_call():
                self._link.reset()
            return
        with self._using_arm() as link:
            if obstacle := link.reset():
                raise MotionError(Outcome(Ending.REFUSED, obstacle))

    def stream(self) -> Iterator[Motion]:
        """The motion of a ball or a floor robot, up to 250 times a second, without end.

        Nothing queues up. A slow reader gets the newest estimate, whose pose has all the motion.
        """
        if isinstance(link := self._link, ArmLink):
            raise InputError(f"{self.rig.name} is an arm, and has no stream. Read `positions`.")

        def motions() -> Iterator[Motion]:
            while True:
                with self._in_call():
                    motion = link.next_motion()
                yield motion

        return motions()

    @property
    def _arm(self) -> ArmLink:
        self.rig.require_arm()
        assert isinstance(self._link, ArmLink)
        return self._link

    @contextmanager
    def _in_call(self, blocking: bool = True) -> Iterator[bool]:
        """Calls from several threads take turns. Yields whether this one has its turn."""
        if (thread := threading.get_ident()) in self._callers:
            raise MouseArmError("The robot is in another call, which only `stop` can interrupt.")
        with ExitStack() as stack:
            stack.callback(self._callers.discard, thread)
            self._callers.add(thread)
            if has_lock := self._lock.acquire(blocking):
                stack.callback(self._lock.release)
            if not self._release.alive:
                raise MouseArmError("This robot has been closed. Connect again.")
            yield has_lock

    @contextmanager
    def _using_arm(self) -> Iterator[ArmLink]:
        with self._in_call():
            yield self._arm

    def _share(self, speed: Quantity) -> float:
        return max(arguments.speed_share(speed) * self._speed, SLOWEST_SHARE)

    def _pursue(self, request: Request) -> Outcome:
        with self._using_arm() as link:
            return _require_done(link.pursue(request), link)

    def _perform(self, action: Action) -> Outcome:
        """Plan one step from the sensed positions, and run it."""
        with self._using_arm() as link:
            start, stops = link.sensed(), link.stops.count
            try:
                plan = plan_task([Step(action)], self.rig.require_drivetrain(), link.solve, start)
            except InputError as error:
                raise MotionError(Outcome(Ending.REFUSED, str(error))) from None
            return _require_done(perform(plan[0], link, stops), link)


def _require_done(outcome: Outcome, link: ArmLink) -> Outcome:
    if outcome.ending is not Ending.DONE:
        raise MotionError(outcome)
    link.refresh()
    return outcome
