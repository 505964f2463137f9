from random import Random

import pytest

from mouse_arm import InputError
from mouse_arm.hardware.arduino.srom import read_srom

IMAGE = Random(0).randbytes(3070)
LISTED = ",\r\n".join(f"0x{byte:02X}" for byte in IMAGE)
C_FILE = f"""// Version 0xA6, © its maker
const uint8_t signature[3] = {{0x42, 0xBD, 0x04}};
const unsigned short length = 3070;
const unsigned char data[] PROGMEM = {{ /* 0x00 */
{LISTED}}};
"""


@pytest.mark.parametrize(
    "content",
    [
        IMAGE,
        C_FILE.encode(),
        C_FILE.encode("utf-16"),
        C_FILE.encode("cp1252"),
        LISTED.encode("utf-8-sig"),
        IMAGE.hex("\n").encode(),
        ", ".join(map(hex, IMAGE)).encode(),
    ],
    ids=["binary", "C", "UTF-16", "Windows", "list", "bare hex", "unpadded"],
)
def test_an_srom_is_read_as_it_is_handed_round(tmp_path, content):
    (tmp_path / "srom").write_bytes(content)
    assert read_srom(tmp_path / "srom") == IMAGE


@pytest.mark.parametrize("content", [b"", b"<html>Not found</html>\n" * 100, IMAGE * 2], ids=len)
def test_what_is_no_srom_is_refused(tmp_path, content):
    (tmp_path / "srom").write_bytes(content)
    with pytest.raises(InputError, match="an SROM has 1 to 4 kB"):
        read_srom(tmp_path / "srom")


def test_a_missing_srom_is_refused_with_where_to_get_it(tmp_path):
    with pytest.raises(InputError, match=r"adns6010\.bin: this SROM file is missing.*maker"):
        read_srom(tmp_path / "adns6010.bin")
