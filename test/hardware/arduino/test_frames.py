from hypothesis import given
from hypothesis import strategies as st

from mouse_arm.hardware.arduino.frames import Decoder, Kind, encode

# Rich in END and the escapes.
PAYLOADS = st.lists(st.sampled_from(b"\xc0\xdb\xdc\xdd\x00\x01"), max_size=40).map(bytes)


def test_the_frame_in_the_docs():
    assert encode(Kind.HELLO, b"\0").hex(" ") == "1c 00 a2 4f ae a7 c0"


@given(st.lists(PAYLOADS), st.integers(1, 50))
def test_sync_bytes_in_a_payload_and_reads_of_any_size_leave_frames_whole(payloads, size):
    data, decoder = b"".join(encode(Kind.REPORT, payload) for payload in payloads), Decoder()
    frames = [it for at in range(0, len(data), size) for it in decoder.feed(data[at : at + size])]
    assert frames == [(Kind.REPORT, payload) for payload in payloads]


@given(PAYLOADS)
def test_every_cut_and_every_flipped_bit_drops_that_frame_alone(payload):
    frame, sound = encode(Kind.REPORT, payload), encode(Kind.OUTPUTS, b"next")
    cuts = [frame[:at] for at in range(len(frame) - 1)]
    flips = [
        frame[:at] + bytes([frame[at] ^ 1 << bit]) + frame[at + 1 : -1]
        for at in range(len(frame) - 1)
        for bit in range(8)
    ]
    for damaged in cuts + flips:
        assert Decoder().feed(damaged + b"\xc0" + sound) == [(Kind.OUTPUTS, b"next")]


@given(st.binary(max_size=2000))
def test_random_bytes_are_no_frame(noise):
    assert Decoder().feed(noise) == []
