"""`new`: write a commented rig or task to start from, out of a bundled one or a DH table."""

import argparse
import json
import textwrap
from pathlib import Path
from typing import Any

import yaml

from mouse_arm.cli.text.output import results
from mouse_arm.errors import InputError, suggest
from mouse_arm.files import check_ending, check_new, share_folder, writing
from mouse_arm.parsing.document import bundled_files
from mouse_arm.parsing.yaml_file import Loader
from mouse_arm.rig.dh_table.table import dh_table_as_yaml, is_dh_table, read_dh_table

_WIDTH = 100  # characters of a comment's line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        default="cylindrical",
        metavar="SOURCE",
        help=f"a bundled rig ({', '.join(bundled_files('config'))}), a bundled task "
        f"({', '.join(bundled_files('config/tasks'))}), or a DH table in CSV; default: cylindrical",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: rig.yaml or task.yaml")


def run(args: argparse.Namespace) -> int:
    kind, text = _starting_text(args.source)
    out = args.out or Path(f"{kind}.yaml")
    check_new(out)
    check_ending(out, "YAML")
    with writing(out) as file:
        file.write(_commented(text, share_folder() / f"config/schema/{kind}.schema.json").encode())
    check = f"describe {out}" if kind == "rig" else f"run RIG {out} --direct"
    results.print(f"Wrote {out}. Edit it, then try: mouse-arm {check}")
    return 0


def _starting_text(source: str) -> tuple[str, str]:
    """A source's kind, "rig" or "task", and its YAML text."""
    rigs, tasks = bundled_files("config"), bundled_files("config/tasks")
    if file := rigs.get(source) or tasks.get(source):
        return "rig" if source in rigs else "task", file.read_text(encoding="utf-8")
    if is_dh_table(Path(source)):
        read_dh_table(Path(source))  # for its warnings about what the rig file will lack
        return "rig", dh_table_as_yaml(Path(source))
    fix = suggest(source, [*rigs, *tasks])
    if source.lower().endswith((".yaml", ".yml")):
        fix = f"To write that file: mouse-arm new cylindrical --out {source}"
    raise InputError(f'"{source}" is no bundled rig or task, and no DH table in CSV. {fix}')


def _commented(text: str, schema_path: Path) -> str:
    """Add the editor's schema line, and the schema's description above each section."""
    schema = json.loads(schema_path.read_text(encoding="utf-8"))
    lines = text.splitlines()
    for key, description in reversed(_descriptions(yaml.compose(text, Loader), schema, 2)):
        start = " " * key.start_mark.column + "# "
        comment = textwrap.wrap(description, _WIDTH, initial_indent=start, subsequent_indent=start)
        lines[key.start_mark.line : key.start_mark.line] = comment
    heading = [f"# yaml-language-server: $schema={schema_path.as_uri()}", "#"]
    heading += textwrap.wrap(
        schema["description"], _WIDTH, initial_indent="# ", subsequent_indent="# "
    )
    return "\n".join([*heading, "", *lines, ""])


def _descriptions(node: yaml.Node | None, schema: Any, levels: int) -> list[tuple[yaml.Node, str]]:
    """The descriptions of the keys that start a line, to this depth, in the file's order."""
    if not levels or not isinstance(node, yaml.MappingNode) or node.flow_style:
        return []
    found = []
    for key, value in node.value:
        field = schema.get("properties", {}).get(key.value, {})
        if "description" in field and key.value != "format":
            found.append((key, field["description"]))
        found += _descriptions(value, field, levels - 1)
    return found
