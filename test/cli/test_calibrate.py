import pytest
from surfaces import BALL, ball_loops, hand_logs, log_text, seeded

from mouse_arm import load_rig
from mouse_arm.sim.surface.sensors import as_built

TRUE = as_built(BALL, seeded())
RIG = load_rig("ball").path.read_text()


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "rig.yaml").write_text(RIG)
    for name, samples in zip("xyz", hand_logs(TRUE, ball_loops()), strict=True):
        (tmp_path / name).write_text(log_text(BALL, samples))


def test_it_writes_a_whole_rig_with_the_fitted_geometry(mouse_arm, tmp_path):
    done = mouse_arm("calibrate", "rig.yaml", "--loops", *"xyz", "--out", "new.yaml")
    assert done.returncode == 0
    assert "before" in done.stdout
    assert (tmp_path / "new.yaml").read_text().endswith(RIG[RIG.index("wiring:") :])
    fitted = load_rig(tmp_path / "new.yaml").ball
    assert fitted.count_sizes.mean() == pytest.approx(TRUE.count_sizes.mean(), rel=0.002)
    assert BALL.count_sizes.mean() != pytest.approx(TRUE.count_sizes.mean(), rel=0.005)


def test_it_writes_nothing_when_a_motion_is_missing(mouse_arm, tmp_path):
    done = mouse_arm("calibrate", "rig.yaml", "--loops", "z", "--out", "new.yaml")
    assert done.returncode == 1
    assert "Add loops with whole turns about x and whole turns about y" in done.stderr
    assert not (tmp_path / "new.yaml").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--loops x y z --out ./rig.yaml", "would be lost"),
        ("--loops x y --distance z 1m --out new.yaml", "--distance is for a plane"),
        ("--out new.yaml", "with --loops"),
    ],
)
def test_bad_arguments_change_nothing(mouse_arm, tmp_path, words, message):
    done = mouse_arm("calibrate", "rig.yaml", *words.split())
    assert done.returncode == 2
    assert message in done.stderr
    assert (tmp_path / "rig.yaml").read_text() == RIG
