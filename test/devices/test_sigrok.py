import json
import shutil
import subprocess
import zipfile

import pytest

from mouse_arm import InputError
from mouse_arm.devices.sigrok import open_capture

# Edges, net and illegal steps of X and of Y. sigrok's graycode decoder finds the same edges.
CAPTURES = {
    "idle": [(0, 0, 0), (0, 0, 0)],
    "move_mouse_fast": [(560, 128, 0), (4154, 88, 0)],
    "move_mouse_left_right": [(1041, -29, 0), (48, -22, 0)],
    "move_mouse_up_down": [(43, -21, 0), (629, 37, 0)],
    "sleep_then_move": [(13, 7, 0), (99, 23, 0)],
    "remove_and_readd_usb": [(2, 2, 1), (2, 2, 1)],
}
METADATA = "[device 1]\ncapturefile=logic-1\nsamplerate=2.5 kHz\nunitsize=2\nprobe1=A\nprobe10=B\n"


def decode(mouse_arm, path, axis):
    done = mouse_arm("decode", path, "--a", f"{axis}A", "--b", f"{axis}B", "--json")
    found = json.loads(done.stdout)
    return found["edges"], found["net"], found["illegal"]


def session(tmp_path, **members):
    members = {"version": "2", "metadata": METADATA, "logic-1-1": b"\0\0", **members}
    with zipfile.ZipFile(tmp_path / "capture.sr", "w") as archive:
        for name in sorted(members):
            if members[name] is not None:
                archive.writestr(name, members[name])
    return tmp_path / "capture.sr"


@pytest.mark.parametrize("name", CAPTURES)
def test_a_real_capture_decodes_to_its_known_counts(mouse_arm, captures, name):
    assert [decode(mouse_arm, captures(name), axis) for axis in "XY"] == CAPTURES[name]


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="needs sigrok-cli")
def test_a_capture_that_sigrok_saved_as_version_2_decodes_the_same(mouse_arm, captures, tmp_path):
    saved = tmp_path / "saved.sr"
    subprocess.run(
        ["sigrok-cli", "-i", captures("move_mouse_fast"), "-o", saved], check=True, timeout=60
    )
    assert len(open_capture(saved).chunks) > 1
    assert decode(mouse_arm, saved, "Y") == CAPTURES["move_mouse_fast"][1]


def test_chunks_are_read_in_number_order_and_samples_may_be_wide(tmp_path):
    states = [0x0000, 0x0200, 0x0201, 0x0001] * 3
    chunks = {f"logic-1-{n}": state.to_bytes(2, "little") * 2 for n, state in enumerate(states, 1)}
    transitions = list(open_capture(session(tmp_path, **chunks)).transitions(["A", "b"]))
    assert [levels for _, levels in transitions] == [0, 2, 3, 1] * 3
    assert [time for time, _ in transitions] == pytest.approx([n * 0.0008 for n in range(12)])


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"version": "3"}, "versions 1 and 2"),
        ({"version": None}, "not a sigrok session"),
        ({"metadata": "no section"}, "not a sigrok session"),
        ({"metadata": "[device 1]\ntotal analog=1"}, "no logic channels"),
        ({"metadata": METADATA.replace("2.5", "0")}, "no sample rate"),
        ({"metadata": METADATA.replace("unitsize=2", "unitsize=0")}, "do not fit"),
        ({"logic-1-1": None}, "no logic samples"),
        ({"logic-1-1": b"\0"}, "do not fit"),
        ({"logic-1-3": b"\0\0"}, "damaged"),
    ],
)
def test_a_broken_session_is_refused_with_the_cause(tmp_path, members, message):
    with pytest.raises(InputError, match=message):
        open_capture(session(tmp_path, **members))


def test_an_unknown_channel_is_refused_with_the_known_ones(mouse_arm, tmp_path):
    done = mouse_arm("decode", session(tmp_path), "--a", "A", "--b", "D7")
    assert done.returncode == 2
    assert 'no channel "D7". Choose from: A, B.' in done.stderr
