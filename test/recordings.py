"""Makes recordings in virtual time, and reads them with Foxglove's decoder."""

from contextlib import closing

from mouse_arm.recording.mcap.open import create_recording

BEGAN = 1_700_000_000 * 10**9  # ns


def write_recording(path, rig, samples, source="simulated hardware"):
    with closing(create_recording(path, rig, source)) as recording:
        for number, counts in enumerate(samples):
            recording.add_counts(counts, BEGAN + number * 4_000_000)
            if number % 100 == 99:
                recording.save()
    return path


def surface_counts(surface, seconds, rate=250):
    for tick in range(round(seconds * rate) + 1):
        surface.advance(tick / rate)
        yield surface.counts()


def decode_all(path):
    """Every topic's messages, by a decoder that shares no code with ours or with rclpy."""
    from mcap.reader import NonSeekingReader
    from mcap_ros2.decoder import DecoderFactory

    topics = {}
    with path.open("rb") as file:
        reader = NonSeekingReader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        for _, channel, _, message in reader.iter_decoded_messages(log_time_order=False):
            topics.setdefault(channel.topic, []).append(message)
    return topics
