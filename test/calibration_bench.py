"""A simulated arm, a person and a rig file, for the tests of arm calibration."""

from person import Person

from mouse_arm import load_rig
from mouse_arm.calibration.arm.jogger import Jogger
from mouse_arm.calibration.arm.procedure import JointProcedure
from mouse_arm.calibration.arm.result import with_calibration
from mouse_arm.rig.editing.edit import RigText
from mouse_arm.sim.arm.as_built import AsBuilt, as_built
from mouse_arm.sim.arm.assembly import SimulatedArm

SLIDE = """
arm:
  joints:
    - {name: slide, type: prismatic, limits: [0, 100 mm]}
wiring:
  devices:
    port: {type: parallel_port, path: /dev/parport0}
  joints:
    slide:
      sensor: {type: xor, pin: 15}
      motor: {type: relays, forward: 2, reverse: 3, speed: 30 mm/s}
  switches:
    home: {pin: 11}
    button: {pin: 12, stops: true}
  homing:
    - {joint: slide, to: switch, switch: home, at: -3 mm}
"""
A_AND_B = SLIDE.replace("xor, pin: 15", "quadrature, a: 15, b: 13")
MOUSE = SLIDE.replace("xor, pin: 15", "usb_mouse, axis: y, cpi: 800").replace(
    "  devices:", "  devices:\n    mouse: {type: usb_mouse, path: mouse}"
)
SPI = (
    SLIDE.replace("xor, pin: 15", "pmw3360, select: 10, axis: -x, cpi: 800")
    .replace("parallel_port", "arduino")
    .replace("pin: 1", "pin: A")
)


class Bench:
    def __init__(
        self, tmp_path, rig=SLIDE, seed=None, start=0.5, change=None, plant=None, **person
    ):
        """With a `seed` the arm is not as its rig says, and `change` alters each true axis.

        `plant` makes another plant than the built-in one, from the rig.
        """
        self.path = tmp_path / "rig.yaml"
        self.path.write_text(rig if "\n" in rig else load_rig(rig).path.read_text())
        self.rig = load_rig(self.path)
        drivetrain = self.rig.drivetrain
        self.true = drivetrain if seed is None else as_built(drivetrain, seed)
        if change:
            axes = tuple(map(change, drivetrain.axes))
            self.true = AsBuilt(**vars(drivetrain) | {"axes": axes}, stated=drivetrain.pinouts())
        limits = {joint.name: joint.limits for joint in self.rig.arm.joints}
        starts = {name: low + start * (high - low) for name, (low, high) in limits.items()}
        self.arm = SimulatedArm(self.true, seed or 0, starts, plant and plant(self.rig))
        self.plant, self.track, self.each_tick = self.arm.plant, [], lambda: None
        self.jogger = Jogger(self.arm.device, self._tick)
        self.person = Person(self.rig.arm, self.plant.positions, **person)

    def _tick(self):
        self.arm.advance(self.plant.now + 0.01)
        self.track.append(self.plant.positions())
        self.each_tick()

    def run(self, index=0):
        drivetrain = self.rig.drivetrain
        axis = drivetrain.axes[index]
        return JointProcedure(self.rig.arm, drivetrain, axis, self.jogger, self.person).run()

    def written(self, found):
        out = self.path.with_name("out.yaml")
        out.write_text(with_calibration(RigText.read(self.path), found).text)
        return load_rig(out).drivetrain

    def said(self, words):
        return any(words in line for line in self.person.heard)

    def travel(self, name="slide"):
        positions = [it[name] for it in self.track]
        return max(positions) - min(positions)
