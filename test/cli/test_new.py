import json
from argparse import Namespace
from pathlib import Path
from urllib.parse import unquote

import pytest
import yaml
from jsonschema import validate

from mouse_arm import load_rig
from mouse_arm.cli.commands import new
from mouse_arm.parsing.document import bundled_files

BUNDLED = bundled_files("config") | bundled_files("config/tasks")


@pytest.mark.parametrize("name", BUNDLED)
def test_a_new_file_is_the_bundled_one_with_comments_and_its_schema(tmp_path, name):
    new.run(Namespace(source=name, out=tmp_path / "new.yaml"))
    text, original = (tmp_path / "new.yaml").read_text(), BUNDLED[name].read_text()
    assert yaml.safe_load(text) == yaml.safe_load(original)
    assert text.count("# ") > original.count("# ") + 3
    schema = text.splitlines()[0].removeprefix("# yaml-language-server: $schema=file://")
    validate(yaml.safe_load(text), json.loads(Path(unquote(schema)).read_text()))


def test_a_dh_table_becomes_a_rig_file_of_the_same_arm(mouse_arm, tmp_path):
    table = tmp_path / "arm.csv"
    table.write_text("θ (°);d (mm);a(i-1) (mm);α(i-1) (°)\nq1 - 90;12,5;0;0\nq2 + 5;0;200;90\n")
    assert mouse_arm("new", table).returncode == 0
    arm = load_rig(tmp_path / "rig.yaml").arm
    assert arm.modified
    assert arm.joints == load_rig(table).arm.joints


@pytest.mark.parametrize(
    ("words", "message"),
    [([], "would be lost"), (["skara"], 'Did you mean "scara"'), (["my.yaml"], "--out my.yaml")],
)
def test_a_refusal_leaves_the_folder_as_it_was(mouse_arm, tmp_path, words, message):
    (tmp_path / "rig.yaml").write_text("mine")
    done = mouse_arm("new", *words)
    assert done.returncode == 2
    assert message in done.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
