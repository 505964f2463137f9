"""`doctor`'s check that the PC polls the port often enough to see every edge."""

from collections.abc import Callable

from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import Finding
from mouse_arm.hardware.loop.parent import LoopProcess
from mouse_arm.hardware.parallel_port.poll_gaps import SHORTEST_STATE, longest_safe_gap
from mouse_arm.hardware.pinout import Pinout, Xor


def start_timing_polls(pinout: Pinout, device: Device) -> Callable[[], list[Finding]]:
    """Starts recording the gaps between polls. The result stops, and judges them."""
    if not isinstance(device, LoopProcess) or not pinout.inputs:
        return list
    device.call("record_gaps")

    def finish() -> list[Finding]:
        gaps = device.call("recorded_gaps")
        return [judge_polling(pinout, *gaps)] if gaps and not device.problem else []

    return finish


def judge_polling(pinout: Pinout, polls: int, longest: list[float]) -> Finding:
    """Compares the `longest` gaps between polls with what the fastest input allows."""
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
