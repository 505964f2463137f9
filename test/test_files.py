import errno
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from mouse_arm import InputError, MouseArmError
from mouse_arm.files import read_text, writing


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_is_read_in_the_encoding_it_was_saved_in(tmp_path, encoding):
    (tmp_path / "file").write_bytes("alpha: 90°".encode(encoding))
    assert read_text(tmp_path / "file", 100) == "alpha: 90°"


def test_an_oversized_file_is_refused(tmp_path):
    (tmp_path / "file").write_text("x" * 101)
    with pytest.raises(InputError, match="larger than 100 bytes"):
        read_text(tmp_path / "file", 100)


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    path = tmp_path / "file"
    path.write_text("old")
    with pytest.raises(MouseArmError, match="No space left"), writing(path) as file:
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("file", "old")]


def test_a_file_that_is_utf_8_in_part_keeps_both_parts(tmp_path):
    (tmp_path / "file").write_bytes("−90° ".encode() + "45°".encode("cp1252"))
    assert read_text(tmp_path / "file", 100) == "−90° 45°"


def test_a_code_page_is_noticed_in_the_very_last_byte(tmp_path):
    (tmp_path / "file").write_bytes("label: Café".encode("cp1252"))
    assert read_text(tmp_path / "file", 100) == "label: Café"


def test_a_rewritten_file_keeps_its_permissions_and_its_link(tmp_path):
    path, link = tmp_path / ("x" * 255), tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    with writing(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )


@pytest.mark.parametrize(
    ("name", "message"), [("pipe", "a pipe"), (".", "a folder"), ("x" * 256, "too long")]
)
def test_what_can_be_no_file_is_not_replaced(tmp_path, name, message):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=message), writing(tmp_path / name):
        pass
    assert [file.is_fifo() for file in tmp_path.iterdir()] == [True]


def command(folder, *words, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120, **options}
    return subprocess.run([sys.executable, "-B", "-m", "mouse_arm", *words], cwd=folder, **options)


@pytest.mark.real_time
@pytest.mark.parametrize(
    "words", [["new", "--out", "out"], ["record", "ball", "--duration", "1s", "--out", "out"]]
)
def test_a_command_that_runs_out_of_room_says_so_and_leaves_no_file(tmp_path, words):
    def leave_little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))

    done = command(tmp_path, *words, preexec_fn=leave_little_room)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1] == b"out: cannot be written: File too large."
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words", [["urdf", "scara"], ["wiring", "scara"]])
def test_a_full_disk_behind_standard_output_is_reported(tmp_path, words):
    with Path("/dev/full").open("wb") as full:
        done = command(tmp_path, *words, stdout=full)
    assert (done.returncode, done.stderr) == (1, b"The output: No space left on device.\n")


def test_results_are_printed_in_a_locale_without_their_signs(tmp_path):
    ascii_only = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = command(tmp_path, "fk", "articulated", "0", "0", "0", env=ascii_only)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"400.000 mm" in done.stdout
