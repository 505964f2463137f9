import pytest
import yaml
from surfaces import BALL, PLANE, seeded, with_sensor

from mouse_arm import load_rig
from mouse_arm.errors import InputError
from mouse_arm.rig.editing.write_surface import other_sections, rig_text
from mouse_arm.sim.surface.sensors import as_built

PAIR = """\
ball:
  radius: 100 mm
  sensors:
    - {name: a, azimuth: 0 deg, elevation: 0 deg, cpi: 2000}
    - {name: b, azimuth: 90 deg, elevation: 0 deg, cpi: 1000}
"""


def written(tmp_path, text):
    path = tmp_path / "rig.yaml"
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("90 deg", "180 deg", r"rig.yaml:4: .*cannot see a turn about x\."),
        ("    - {name: b", "#", r"cannot see a turn about x\."),
        ("name: b", "name: A", 'rig.yaml:5: .*two sensors are named "A"'),
        ("cpi: 1000", "cpi: 1", 'rig.yaml:5: sensor "b": cpi: must be from 20'),
        ("cpi: 1000", "dpi: 1000", 'Did you mean "cpi"'),
        ("100 mm", "100", 'Write "100 mm"'),
        ("100 mm", "100 mm\n  tolerance: 10", 'Write "5 %" or 0.05'),
        ("100 mm", "100 mm\n  noise: 100 %", "below 100 %"),
    ],
)
def test_a_bad_ball_is_refused_with_its_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load_rig(written(tmp_path, PAIR.replace(old, new)))


def test_floor_sensors_at_one_place_are_refused(tmp_path):
    sensors = "".join(f"    - {{name: {name}, x: 50 mm, y: 0, cpi: 800}}\n" for name in "ab")
    with pytest.raises(InputError, match=r"cannot see a turn about the point \(50.0 mm, 0.0 mm\)"):
        load_rig(written(tmp_path, "plane:\n  sensors:\n" + sensors))


@pytest.mark.parametrize("drawn", [BALL, PLANE], ids=["ball", "plane"])
def test_a_written_layout_reads_back_the_same(tmp_path, drawn):
    placement = with_sensor(as_built(drawn, seeded()), 1, flip_y=True, max_speed=None, name="no")
    read = load_rig(written(tmp_path, rig_text(placement, "One\nTwo"))).require_placement()
    assert read.names == placement.names
    assert read.matrix == pytest.approx(placement.matrix, abs=1e-6)
    assert read.count_sizes == pytest.approx(placement.count_sizes, rel=1e-6)
    assert read.max_speeds == pytest.approx(placement.max_speeds)


WIRING = "# By the hub.\nwiring:\n  mice: {a: /dev/one}  # the grey one\n"


@pytest.mark.parametrize("text", [PAIR + WIRING, f"format: 1\n{WIRING}\n# The ball.\n{PAIR}"])
def test_other_sections_are_carried_over_as_written(tmp_path, text):
    assert other_sections(written(tmp_path, text)) == "\n" + WIRING


@pytest.mark.parametrize(
    "text", ["{ball: {cpi: 800}, wiring: {cpi: 800}}", "ball: {cpi: &c 800}\nwiring: {cpi: *c}"]
)
def test_sections_that_cannot_be_cut_out_keep_their_values(tmp_path, text):
    whole = yaml.safe_load(rig_text(BALL, "") + other_sections(written(tmp_path, text)))
    assert whole["wiring"] == {"cpi": 800}
    assert len(whole["ball"]["sensors"]) == 3
