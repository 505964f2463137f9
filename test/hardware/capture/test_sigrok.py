import json
import shutil
import struct
import subprocess
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mouse_arm import InputError
from mouse_arm.hardware.capture.sigrok import open_capture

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


def session(tmp_path, method=zipfile.ZIP_DEFLATED, **members):
    members = {"version": "2", "metadata": METADATA, "logic-1-1": b"\0\0", **members}
    with zipfile.ZipFile(tmp_path / "capture.sr", "w", method) as archive:
        for name in sorted(members):
            if members[name] is not None:
                archive.writestr(name, members[name])
    return tmp_path / "capture.sr"


@pytest.mark.slow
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
        ({"method": zipfile.ZIP_BZIP2}, "not a sigrok session"),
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


def test_a_capture_is_refused_by_its_declared_size_before_it_is_unpacked(tmp_path):
    path = session(tmp_path, **{f"logic-1-{number}": b"\0\0" for number in (1, 2, 3)})
    data = bytearray(path.read_bytes())
    for number in (1, 2, 3):
        # In the zip's directory, a member's unpacked size stands 22 bytes before its name.
        struct.pack_into("<I", data, data.rindex(b"logic-1-%d" % number) - 22, 3 * 2**30)
    path.write_bytes(data)
    with pytest.raises(InputError, match="over 8 GiB unpacked"):
        open_capture(path)


def read_or_refuse(path):
    try:
        times = [time for time, _ in open_capture(path).transitions(["A", "B"])]
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert times[0] == 0
        assert times == sorted(set(times))


fuzzing = settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])


@fuzzing
@given(st.randoms(use_true_random=True))
def test_a_damaged_archive_is_read_or_refused_by_name(tmp_path, random):
    path = session(tmp_path, **{"logic-1-1": bytes(range(64))})
    data = bytearray(path.read_bytes())
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(data))
        data[start : start + random.choice([1, 1, 1, 4])] = random.randbytes(1)
    path.write_bytes(data)
    read_or_refuse(path)


@fuzzing
@given(st.integers(0, len(METADATA)), st.integers(0, 5), st.text("0129.-=[]\n %kG²", max_size=4))
def test_damaged_metadata_is_read_or_refused_by_name(tmp_path, start, length, patch):
    metadata = METADATA[:start] + patch + METADATA[start + length :]
    read_or_refuse(session(tmp_path, metadata=metadata, **{"logic-1-1": bytes(range(64))}))
