"""Message definitions and CDR serialisation, without ROS."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from mouse_arm.files import share_folder
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import MotorOutput, Outputs

COUNTS_TYPE = "mouse_arm_interfaces/msg/Counts"


@cache
def _known_types() -> Typestore:
    store = get_typestore(Stores.ROS2_JAZZY)
    ours: dict[str, Any] = {}
    for file in (share_folder() / "interfaces/msg").glob("*.msg"):
        text = file.read_text(encoding="utf-8")
        ours |= get_types_from_msg(text, f"mouse_arm_interfaces/msg/{file.stem}")
    store.register(ours)
    store.get_msgdef(COUNTS_TYPE)  # compiles it now, or the first sample would be followed by a gap
    return store


def definition(kind: str) -> str:
    """A type's `ros2msg` schema: its own fields, then those of every type that it uses."""
    return _known_types().generate_msgdef(kind, ros_version=2)[0]


def type_hash(kind: str) -> str:
    return _known_types().hash_rihs01(kind)


def decoder(kind: str, schema: str) -> Callable[[bytes], Any]:
    """A CDR decoder built from a file's own schema, which may be an earlier release's."""
    store = get_typestore(Stores.EMPTY)
    # The library compiles the definition. Without its constants, that holds nothing but names.
    types = get_types_from_msg(schema, kind)
    store.register({name: ([], members) for name, (_, members) in types.items()})
    return lambda data: store.deserialize_cdr(data, kind)


def encode_text(text: str) -> bytes:
    store, kind = _known_types(), "std_msgs/msg/String"
    return bytes(store.serialize_cdr(store.types[kind](text), kind))


def encode_counts(counts: Counts, stamp: int) -> bytes:
    """Serialise a Counts message as CDR, with `stamp` in nanoseconds."""
    store = _known_types()
    time = store.types["builtin_interfaces/msg/Time"](*divmod(stamp, 10**9))
    message = store.types[COUNTS_TYPE](
        header=store.types["std_msgs/msg/Header"](time, ""),
        epoch=counts.epoch,
        device_time=counts.time,
        names=list(counts.names),
        totals=np.array(counts.totals, np.int64),
        edge_times=np.array(counts.edge_times, np.float64),
        lost=np.array(counts.lost, np.int64),
        quality=np.array(counts.quality, np.uint8),
        pressed=list(counts.pressed),
        zeros=np.array(counts.zeros, np.float64),
        referenced=np.array(counts.referenced, np.bool_),
    )
    return bytes(store.serialize_cdr(message, COUNTS_TYPE))


def decoded_counts(message: Any, shift: float) -> Counts:
    """Convert a decoded Counts message, adding `shift` seconds to its times."""
    return Counts(
        message.epoch,
        message.device_time + shift,
        tuple(message.names),
        tuple(message.totals.tolist()),
        tuple((message.edge_times + shift).tolist()),
        tuple(message.lost.tolist()),
        tuple(message.quality.tolist()),
        tuple(message.pressed),
        tuple(message.zeros.tolist()),
        tuple(message.referenced.tolist()),
    )


def decoded_outputs(message: Any, shift: float) -> Outputs:
    motors = tuple(
        MotorOutput(*(getattr(motor, field.name) for field in fields(MotorOutput)))
        for motor in message.motors
    )
    latch = message.stopped, message.stops, message.stop_reason
    return Outputs(message.epoch, message.device_time + shift, motors, *latch)
