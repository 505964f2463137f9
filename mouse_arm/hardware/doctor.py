"""Opens each device of a rig, moves nothing, and says what is wrong with it."""

import time
from collections.abc import Iterator
from contextlib import closing

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import Finding
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.messages.counts import Counts

LISTENING_TIME = 1.0  # s for each device

_SAMPLE_PERIOD = 0.01  # s


def check_device(pinout: Pinout) -> list[Finding]:
    entry = pinout.device
    hazard = entry.check_wiring(pinout)
    try:
        if entry.RECORDED:
            entry.check(pinout)
            findings = [Finding(entry.name, "ok", entry.describe())]
        else:
            with closing(entry.open(pinout)) as device:
                findings = list(_examine(pinout, device))
    except interrupts.Interrupted:
        raise
    except MouseArmError as error:
        findings = [Finding(entry.name, "failed", str(error))]
    if hazard:  # an open device repeats it among its notes
        return [hazard, *(it for it in findings if it.subject != hazard.subject)]
    return findings


def _examine(pinout: Pinout, device: Device) -> Iterator[Finding]:
    name = pinout.device.name
    finish_checks = pinout.device.start_checks(pinout, device)
    first = last = device.counts()
    deadline = time.monotonic() + LISTENING_TIME
    while time.monotonic() < deadline:
        interrupts.check()
        time.sleep(_SAMPLE_PERIOD)
        last = device.counts()
    own_findings = finish_checks()
    if device.problem:
        yield Finding(name, "failed", device.problem)
        return
    yield Finding(name, "ok", pinout.device.describe())
    for topic, note in device.notes.items():
        yield Finding(topic, "warning", note)
    yield from own_findings
    yield from _judge_inputs(pinout, first, last)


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
        effect = ", so nothing can move" if pinout.switches[name].stops else ""
        fix = 'Release it; if it is not pressed, check its wire and its "active_low".'
        yield Finding(name, "warning", f"This switch reads as pressed{effect}. {fix}")
