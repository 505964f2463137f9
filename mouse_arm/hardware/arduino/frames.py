"""Frames on the serial line: a header, a payload and a CRC-32, escaped as SLIP (RFC 1055)."""

from enum import IntEnum
from zlib import crc32

VERSION = 1  # of the protocol. It fills the upper half of every header, in all versions.
END = b"\xc0"
OVERHEAD = 6  # bytes round a payload: header, checksum and END
LONGEST_REQUEST = 90  # bytes of payload that the board can receive

_ESCAPE = b"\xdb"
_ESCAPED_END = b"\xdb\xdc"
_ESCAPED_ESCAPE = b"\xdb\xdd"
_RESIDUE = 0x2144DF1C  # the CRC-32 of any bytes followed by their own
_LONGEST_FRAME = 512  # bytes on the line


class Kind(IntEnum):
    """The frame type, in the low four bits of a header."""

    COMMAND = 0
    CLEAR = 1
    MOTOR = 2
    INPUT = 3
    SWITCH = 4
    CHIP = 5
    PIN = 6
    SPI = 7
    START = 8
    # From the board.
    HELLO = 12
    REPLY = 13
    REPORT = 14
    OUTPUTS = 15


def mean_length(data: bytes) -> float:
    """The bytes that frames like these take on the line, whatever their checksums happen to be."""
    return (len(data) - data.count(_ESCAPE)) * (1 + 2 / 256)


def encode(kind: Kind, payload: bytes, version: int = VERSION) -> bytes:
    body = bytes((version << 4 | kind,)) + payload
    body += crc32(body).to_bytes(4, "little")
    return body.replace(_ESCAPE, _ESCAPED_ESCAPE).replace(END, _ESCAPED_END) + END


class Decoder:
    """Splits a byte stream into frames. It drops a damaged frame, and resynchronises at END."""

    def __init__(self) -> None:
        self.other_version: int | None = None  # of the latest valid frame, unless that was ours
        self._rest = b""

    def feed(self, data: bytes) -> list[tuple[int, bytes]]:
        """The kind and the payload of each frame that `data` completes."""
        *pieces, rest = (self._rest + data).split(END)
        self._rest = rest[-_LONGEST_FRAME:]
        frames = []
        for piece in pieces:
            body = piece.replace(_ESCAPED_END, END).replace(_ESCAPED_ESCAPE, _ESCAPE)
            has_stray_escape = len(piece) - len(body) != piece.count(_ESCAPE)
            if has_stray_escape or len(body) < 5 or crc32(body) != _RESIDUE:
                continue
            version, kind = divmod(body[0], 16)
            self.other_version = None if version == VERSION else version
            if version == VERSION:
                frames.append((kind, body[1:-4]))
        return frames
