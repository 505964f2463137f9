"""What `doctor` says of two traps of Ubuntu 22.04 and ROS 2 Humble."""

import pytest

from mouse_arm import load_rig
from mouse_arm.cli.workflows.doctor_ros import check_bag_plugin
from mouse_arm.files import share_folder
from mouse_arm.hardware.arduino import serial_line
from mouse_arm.hardware.doctor import check_device

RULE = 'ENV{PRODUCT}=="1a86/7523/*", GOTO="brltty_usb_run"\n'


@pytest.mark.parametrize(
    ("rules", "is_named"),
    [
        ({}, False),
        ({"lib": RULE}, True),
        ({"lib": f"# {RULE}"}, False),
        ({"lib": RULE, "etc": ""}, False),
    ],
)
def test_a_missing_board_names_brltty_where_its_rule_is_in_force(
    tmp_path, monkeypatch, rules, is_named
):
    monkeypatch.setattr(serial_line, "UDEV_RULES", (tmp_path / "etc", tmp_path / "lib"))
    for folder, text in rules.items():
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "85-brltty.rules").write_text(text)
    text = (share_folder() / "config/examples/cylindrical_arduino.yaml").read_text()
    (tmp_path / "rig.yaml").write_text(text.replace("/dev/", f"{tmp_path}/"))
    [finding] = check_device(load_rig(tmp_path / "rig.yaml").drivetrain.pinouts()[0])
    assert "no such device" in finding.message
    assert ("sudo apt remove brltty" in finding.message) == is_named


def test_humble_is_told_of_the_mcap_plug_in_until_it_is_installed(tmp_path):
    humble = {"ROS_DISTRO": "humble", "AMENT_PREFIX_PATH": str(tmp_path)}
    [finding] = check_bag_plugin(humble)
    assert "sudo apt install ros-humble-rosbag2-storage-mcap" in finding.message
    assert list(check_bag_plugin(humble | {"ROS_DISTRO": "jazzy"})) == []
    (tmp_path / "share/ament_index/resource_index/packages/rosbag2_storage_mcap").mkdir(
        parents=True
    )
    assert list(check_bag_plugin(humble)) == []
