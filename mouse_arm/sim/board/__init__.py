"""A simulated Arduino: the Python tight loop behind the frame codec."""

from mouse_arm.sim.board.device import SimulatedBoard

__all__ = ["SimulatedBoard"]
