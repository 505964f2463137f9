"""Opens each device of a rig, moves nothing, and says what is wrong with it."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Literal

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.arduino.frames import VERSION
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.loop.parent import LoopProcess
from mouse_arm.hardware.opening import open_device
from mouse_arm.hardware.parallel_port.poll_gaps import SHORTEST_STATE, longest_safe_gap
from mouse_arm.hardware.parallel_port.registers import boot_warning
from mouse_arm.hardware.pinout import Arduino, ParallelPort, Pinout, UsbMouse, Xor
from mouse_arm.messages.counts import Counts

LISTENING_TIME = 1.0  # s for each device

_SAMPLE_PERIOD = 0.01  # s


@dataclass(frozen=True)
class Finding:
    subject: str
    status: Literal["ok", "warning", "failed"]
    message: str  # with the fix, unless all is well


def check_device(pinout: Pinout) -> list[Finding]:
    entry, findings = pinout.device, {}
    if isinstance(entry, ParallelPort) and (warning := boot_warning(pinout, entry)):
        subject = f"{entry.name} wiring"
        is_guarded = entry.heartbeat is not None
        findings[subject] = Finding(subject, "warning" if is_guarded else "failed", warning)
    try:
        with closing(open_device(pinout)) as device:
            examined = [it for it in _examine(pinout, device) if it.subject not in findings]
    except interrupts.Interrupted:
        raise
    except MouseArmError as error:
        examined = [Finding(entry.name, "failed", str(error))]
    return [*findings.values(), *examined]


def judge_polling(pinout: Pinout, polls: int, longest: list[float]) -> Finding:
    """Hold the `longest` gaps of so many polls against the input that can least afford one."""
    safe, name = min((_safe_gap(pinout, name), name) for name in pinout.inputs)
    subject = f"{pinout.device.name} polling"
    facts = (
        f"{polls:,} polls, the longest gap {longest[0] * 1000:.2f} ms. "
        f'"{name}" at full speed allows {safe * 1000:.2f} ms.'
    )
    if longest[0] <= safe:
        return Finding(subject, "ok", facts)
    return Finding(
        subject,
        "failed" if name in pinout.motors else "warning",
        f"{facts} Give the loop real-time priority, close busy programs, and turn off the "
        "processor's deep sleep states; or slow that joint down, or use an Arduino.",
    )


def _safe_gap(pinout: Pinout, name: str) -> float:
    if name in pinout.motors:
        return longest_safe_gap(pinout.count_rate(name), isinstance(pinout.inputs[name], Xor))
    return 2 * SHORTEST_STATE


def _examine(pinout: Pinout, device: Device) -> Iterator[Finding]:
    name = pinout.device.name
    polled = device if isinstance(device, LoopProcess) and pinout.inputs else None
    if polled:
        polled.call("record_gaps")
    first = last = device.counts()
    deadline = time.monotonic() + LISTENING_TIME
    while time.monotonic() < deadline:
        interrupts.check()
        time.sleep(_SAMPLE_PERIOD)
        last = device.counts()
    gaps = polled.call("recorded_gaps") if polled else None
    if device.problem:
        yield Finding(name, "failed", device.problem)
        return
    yield Finding(name, "ok", _describe(pinout))
    for topic, note in device.notes.items():
        yield Finding(topic, "warning", note)
    if gaps:
        yield judge_polling(pinout, *gaps)
    yield from _judge_inputs(pinout, first, last)


def _describe(pinout: Pinout) -> str:
    match pinout.device:
        case Arduino(path=path, rate=rate):
            return (
                f"{path} has firmware version {VERSION}. "
                f"Its {rate} reports a second are enough for this rig."
            )
        case UsbMouse(path=path):
            return f"{path} is a mouse, and is free."
        case device:
            return f"{getattr(device, 'path', device.name)} opens, and is free."


def _judge_inputs(pinout: Pinout, first: Counts, last: Counts) -> Iterator[Finding]:
    if first.epoch != last.epoch:
        yield Finding(pinout.device.name, "failed", "It restarted. Check its cable and its power.")
        return
    for name, before, after in zip(last.names, first.lost, last.lost, strict=True):
        if after > before:
            yield Finding(
                name,
                "failed",
                f"It lost {after - before:,} counts with every motor off. Keep the rig still; if "
                "it was, the line is loose or noisy: check its wire, its ground and its pull-up.",
            )
    for name, quality in zip(last.names, last.quality, strict=False):
        if quality == 0:
            yield Finding(name, "failed", "It sees no surface. Check its height and its lens.")
    for name in last.pressed:
        stops = pinout.switches[name].stops
        yield Finding(
            name,
            "warning",
            f"This switch reads as pressed{', so nothing can move' if stops else ''}. "
            'Release it; if it is not pressed, check its wire and its "active_low".',
        )
