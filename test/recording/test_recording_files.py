"""The stored format, and what becomes of files that are cut, damaged or taken."""

import errno
import os
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

pytest.importorskip("mcap_ros2", reason="needs: pip install mcap-ros2-support rosbags")

from mcap.reader import make_reader
from recordings import BEGAN, decode_all, surface_counts, write_recording
from rosbags.interfaces import QosDurability
from rosbags.rosbag2 import Reader

from mouse_arm import InputError, MouseArmError, load_rig
from mouse_arm.messages.counts import Counts
from mouse_arm.recording.mcap import writer
from mouse_arm.recording.mcap.open import create_recording, open_recording
from mouse_arm.sim.surface.device import SimulatedSurface

BALL = load_rig("ball")
SAMPLES = list(surface_counts(SimulatedSurface(BALL, 0), 2.0))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.mcap"


def read(path, rig=BALL):
    warnings = []
    return list(open_recording(path, warnings.append).counts(rig)), warnings


def test_it_gives_back_the_counts_the_source_and_the_rig(path):
    recording = open_recording(write_recording(path, BALL, SAMPLES))
    assert read(path) == (SAMPLES, [])
    assert (recording.source, recording.rig_name) == ("simulated hardware", "ball")
    assert recording.rig_file == BALL.path.read_bytes()
    assert recording.rig().ball.sensors == BALL.ball.sensors


def test_the_first_format_still_opens():
    """The file is from `run gantry --record`, which moved the lift by 2 mm. Never make it again."""
    recording = open_recording(Path(__file__).with_name("format_1.mcap"))
    rig = recording.rig()
    estimator = rig.require_drivetrain().estimator()
    for counts in recording.counts(rig):
        estimator.update(counts)
    positions = [joint.position for joint in estimator.joints.values()]
    assert positions[:2] == pytest.approx([0.002, 0], abs=0.06e-3)


def test_a_later_format_is_refused_with_the_fix(path, monkeypatch):
    monkeypatch.setattr(writer, "FORMAT", 2)
    with pytest.raises(InputError, match=r"format '2'.*Update"):
        open_recording(write_recording(path, BALL, SAMPLES))


def test_it_has_what_rosbag2_and_foxglove_require(path):
    arm = load_rig("cylindrical")
    at_rest = Counts(7, 0.0, arm.arm.names, (1, -2, 3, 2**40), (0.0,) * 4, (0,) * 4)
    with write_recording(path, arm, [at_rest]).open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        assert reader.get_header().profile == "ros2"
        summary = reader.get_summary()
    assert summary.chunk_indexes
    assert {schema.encoding for schema in summary.schemas.values()} == {"ros2msg"}
    assert {channel.message_encoding for channel in summary.channels.values()} == {"cdr"}

    topics = decode_all(path)
    assert list(topics["/counts"][0].totals) == [1, -2, 3, 2**40]
    assert '<joint name="waist"' in topics["/robot_description"][0].data
    with Reader(path) as bag:  # its MCAP parser is its own
        offered = {it.topic: it.ext.offered_qos_profiles[0].durability for it in bag.connections}
        assert len(list(bag.messages())) == 2
    assert offered == {
        "/counts": QosDurability.VOLATILE,
        "/robot_description": QosDurability.TRANSIENT_LOCAL,
    }


def test_it_is_a_whole_mcap_file_after_every_save(path):
    with closing(create_recording(path, BALL, "a test")) as recording:
        for number, counts in enumerate(SAMPLES[:5], 1):
            recording.add_counts(counts, BEGAN + number)
            recording.save()
            assert len(decode_all(path)["/counts"]) == number
            assert read(path) == (SAMPLES[:number], [])


def test_cut_anywhere_it_gives_a_beginning_or_a_plain_refusal(path):
    whole = write_recording(path, BALL, SAMPLES).read_bytes()
    lengths = set()
    for size in [*range(12), *range(12, len(whole), len(whole) // 23)]:
        path.write_bytes(whole[:size])
        try:
            samples, warnings = read(path)
        except InputError:
            assert not lengths
            continue
        assert samples == SAMPLES[: len(samples)]
        assert len(samples) == len(SAMPLES) or "cut short" in warnings[0]
        lengths.add(len(samples))
    assert len(lengths) >= 5


def test_a_flipped_bit_never_changes_a_count(path):
    whole = write_recording(path, BALL, SAMPLES).read_bytes()
    refusals = 0
    for place in range(5, len(whole), len(whole) // 23):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        try:
            assert read(path) == (SAMPLES, [])
        except InputError:
            refusals += 1
    assert refusals >= 10


def test_a_full_disk_leaves_what_was_saved(path, monkeypatch):
    pwrite = os.pwrite

    def until_full(file, data, offset):
        if offset >= room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return pwrite(file, data[: room - offset], offset)

    with closing(create_recording(path, BALL, "a test")) as recording:
        recording.add_counts(SAMPLES[0], BEGAN)
        recording.save()
        room = path.stat().st_size + 10
        monkeypatch.setattr(os, "pwrite", until_full)
        with pytest.raises(MouseArmError, match="No space left"):
            recording.add_counts(SAMPLES[1], BEGAN)
            recording.save()
    assert len(decode_all(path)["/counts"]) == 1


def test_a_disk_that_is_full_from_the_start_leaves_no_file(path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "pwrite", full)
    with pytest.raises(MouseArmError, match="No space left"):
        write_recording(path, BALL, SAMPLES[:2])
    assert not path.exists()


def test_no_file_is_replaced_and_an_empty_one_is_not_left(path):
    create_recording(path, BALL, "a test").close()
    assert not path.exists()
    path.write_text("earlier")
    with pytest.raises(InputError, match="exists"):
        create_recording(path, BALL, "a test")
    with pytest.raises(InputError, match="exists"):  # as when it appears after the check
        writer.RecordingWriter(path, BALL, "ball", b"", "a test")
    assert path.read_text() == "earlier"


def test_time_runs_on_through_a_restart_and_repeats_are_left_out(path):
    again = [replace(counts, epoch=5) for counts in SAMPLES[:3]]
    write_recording(path, BALL, [*SAMPLES[10:13], SAMPLES[12], *again])
    times = [counts.time for counts in read(path)[0]]
    assert times == pytest.approx([0, 0.004, 0.008, 0.016, 0.020, 0.024], abs=1e-6)


def test_another_rig_is_refused_by_the_names(path):
    with pytest.raises(InputError, match=r"a_x, a_y.*cylindrical needs 'waist"):
        read(write_recording(path, BALL, SAMPLES), load_rig("cylindrical"))
