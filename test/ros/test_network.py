"""The hardware process on another machine, as far as the network can tell."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from tools import require

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

TASK = """
steps:
  - move: {waist: 12 deg, lift: 20 mm, reach: 31 mm, wrist: 25 deg}
  - move_by: {lift: -7.56 mm, waist: -3 deg}
  - move: {waist: 0, lift: 0, reach: 0, wrist: 0}
"""


@pytest.mark.real_time
def test_the_link_is_cut_after_a_task_over_it(tmp_path, record_property):
    require(shutil.which("ip") and shutil.which("unshare"), "iproute2 util-linux")
    probe = ["unshare", "-Urn", "ip", "link", "add", "type", "veth"]
    if subprocess.run(probe, capture_output=True, timeout=30).returncode:
        pytest.skip("needs a kernel that gives users network namespaces, with veth")
    (tmp_path / "task.yaml").write_text(TASK)
    script = Path(__file__).with_name("two_machines.py")
    done = subprocess.run(
        ["unshare", "-Urn", sys.executable, script, tmp_path / "task.yaml"],
        env=os.environ | {"PYTHONPATH": f"{script.parents[2]}:{os.environ.get('PYTHONPATH', '')}"},
        capture_output=True,
        text=True,
        timeout=150,
    )
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["ok"]
    assert found["sensed"] <= 1
    assert found["true"] <= 2
    assert "a link is cut" in found["message"]
    assert not found["driven"]
    record_property("seconds", found["seconds"])
