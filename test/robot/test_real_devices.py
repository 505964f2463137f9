"""`connect(hardware="real")`, with pyserial on a pty and a board behind it."""

import os
import signal

import psutil
import pytest
from firmware.emulator import EmulatedFirmware
from pty_board import PtyBoard
from robot.programs import (
    FIRST_PROGRAM,
    MY_ARM,
    assert_at_the_first_programs_goal,
    program,
    result,
    wait_until,
)

from mouse_arm import MouseArmError, connect, load_rig

pytestmark = pytest.mark.real_time

LONG_MOVE = 'robot.home(here=True); robot.move({"lift": 0.15})'
# One call into C, which lets no other Python thread run until a line arrives on standard input.
HOLD_PYTHONS_LOCK = "import ctypes; ctypes.PyDLL(None).getchar()"


def test_the_first_program_runs_on_the_compiled_firmware(tmp_path):
    with (
        PtyBoard(MY_ARM, tmp_path, start={"lift": 0.005}, firmware=EmulatedFirmware) as board,
        program(FIRST_PROGRAM, board.rig, hardware="real") as process,
    ):
        assert_at_the_first_programs_goal(result(process))
        assert_at_the_first_programs_goal(load_rig(MY_ARM).arm.fk([*board.positions().values()]))


def test_a_missing_device_is_named_with_its_fix(tmp_path):
    rig = tmp_path / "rig.yaml"
    rig.write_text(MY_ARM.read_text().replace("/dev/ttyACM0", str(tmp_path / "board")))
    with pytest.raises(MouseArmError, match=str(tmp_path / "board")):
        connect(rig, hardware="real")


def test_a_move_and_the_supervision_go_on_while_the_caller_holds_pythons_lock(tmp_path):
    body = f"""
robot.home(here=True)
mover = threading.Thread(target=robot.move, args=[{{"lift": 0.05}}])
mover.start()
while robot.positions["lift"] < 0.002:
    time.sleep(0.001)
{HOLD_PYTHONS_LOCK}
mover.join()
try:
    robot.wait(0.1)
except MotionError as error:
    print(json.dumps([robot.positions["lift"], str(error)]))
"""
    with PtyBoard(MY_ARM, tmp_path) as board, program(body, board.rig, hardware="real") as process:

        def rests_at_its_target():
            return not board.driven() and abs(board.positions()["lift"] - 0.05) < 2e-4

        wait_until(rests_at_its_target)
        settled_at = board.plant.now + 1
        wait_until(lambda: board.plant.now > settled_at and rests_at_its_target())
        with board.lock:
            board.plant.force("waist", 1.0)  # as a welded relay would
        wait_until(lambda: board.positions()["waist"] > 0.7)
        process.stdin.write("\n")
        lift, message = result(process)
    assert lift == pytest.approx(0.05, abs=1e-4)
    assert '"waist"' in message


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_the_motors_stop_and_no_process_stays_when_the_caller_ends_in_mid_move(tmp_path, ending):
    with (
        PtyBoard(MY_ARM, tmp_path) as board,
        program(LONG_MOVE, board.rig, hardware="real") as process,
    ):
        wait_until(lambda: board.positions()["lift"] > 0.005)
        (worker,) = psutil.Process(process.pid).children()
        process.send_signal(ending)
        wait_until(lambda: not board.driven())
        assert board.positions()["lift"] < 0.1
        wait_until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


def test_a_program_can_catch_ctrl_c_and_go_on(tmp_path):
    body = f"""
try:
    {LONG_MOVE}
except KeyboardInterrupt:
    stopped_at = robot.positions["lift"]
    robot.move({{"lift": 0.002}})
    print(json.dumps(stopped_at))
"""
    with PtyBoard(MY_ARM, tmp_path) as board, program(body, board.rig, hardware="real") as process:
        wait_until(lambda: board.positions()["lift"] > 0.005)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        assert 0.005 < result(process) < 0.1
        assert board.positions()["lift"] == pytest.approx(0.002, abs=2e-4)


def test_the_end_of_the_program_stops_a_move_in_another_thread(tmp_path):
    body = """
robot.home(here=True)
threading.Thread(target=robot.move, args=[{"lift": 0.15}], daemon=True).start()
while robot.positions["lift"] < 0.005:
    time.sleep(0.001)
"""
    with PtyBoard(MY_ARM, tmp_path) as board, program(body, board.rig, hardware="real") as process:
        assert process.wait() == 0
        wait_until(lambda: not board.driven())
        assert 0.005 < board.positions()["lift"] < 0.1
