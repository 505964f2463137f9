"""How near `calibrate` comes to a simulated motor's true values."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from rich.console import Console
from rich.table import Table

from mouse_arm import load_rig

SEEDS = 10
LARGEST_ERROR = 50  # %, of the speed, the spin-up and the coast

_UNLOADED, _LOADED = "\nsimulation: {mass: 0}\n", "\n"
_PLAY = ("dead_band:", "backlash: 2 deg, dead_band:")
# The joint, its rig, its index there, and the rig's `simulation` section.
ROWS = {
    "relays, mouse sensor": ("gantry", 0, _UNLOADED),
    "PWM, encoder": ("articulated", 0, _UNLOADED),
    "PWM, potentiometer": ("ksr10", 0, _UNLOADED),
    "PWM, encoder, lifting its link": ("articulated", 2, _LOADED),
}


def errors(name: str, index: int, simulation: str, folder: Path) -> Iterator[list[float]]:
    """For each seed: speed, spin-up and coast in %, dead band in points, backlash in counts."""
    from calibration_bench import Bench

    text = load_rig(name).path.read_text(encoding="utf-8").partition("\nsimulation:")[0]
    if name == "articulated":
        text = text.replace(*_PLAY)
    for seed in range(SEEDS):
        bench = Bench(folder, text + simulation, seed, marks=(0.25, 0.75))
        found, axis = bench.run(index), bench.true.axes[index]
        keys = ("speed", "spin_up", "coast", "dead_band", "backlash")
        measured = np.array([getattr(found, key) for key in keys], dtype=float)
        true = np.array([getattr(axis.motor, key) for key in keys])
        yield list((measured - true) / [*true[:3] / 100, 0.01, axis.sensor.scale])


def main() -> bool:
    sys.path.append(str(Path(__file__).parents[1] / "test"))
    titles = ("speed, %", "spin-up, %", "coast, %", "dead band, points", "backlash, counts")
    table = Table("joint", *titles, caption=f"Simulated. The range of errors on {SEEDS} arms.")
    is_met = True
    for label, row in ROWS.items():
        with TemporaryDirectory() as folder:
            found = np.array(list(errors(*row, Path(folder))))
        cells = [column[~np.isnan(column)] for column in found.T]
        table.add_row(label, *(_span(cell) for cell in cells))
        is_met &= bool((abs(found[:, :3]) < LARGEST_ERROR).all())
    Console().print(table)
    return is_met


def _span(errors: np.ndarray) -> str:
    if not len(errors):
        return ""
    span = f"{errors.min():+.1f} to {errors.max():+.1f}"
    return span if len(errors) == SEEDS else f"{span}, of {len(errors)}"
