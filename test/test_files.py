import errno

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
