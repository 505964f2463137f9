"""Generates the JSON Schemas of rig and task files from their declared keys: `./run schemas`."""

import json
from pathlib import Path

from mouse_arm.files import share_folder
from mouse_arm.parsing.document import document_schema
from mouse_arm.rig.load import RIG
from mouse_arm.tasks.load import TASK

_LONGEST_LINE = 400  # characters


def generated_schemas() -> dict[Path, str]:
    """The text that each schema file should have."""
    schemas = {
        "rig": ("mouse_arm rig", "A rig for mouse_arm: an arm, a ball or a plane.", RIG),
        "task": ("mouse_arm task", "A task for a mouse_arm arm.", TASK),
    }
    folder = share_folder() / "config/schema"
    return {
        folder / f"{kind}.schema.json": _formatted(document_schema(*parts)) + "\n"
        for kind, parts in schemas.items()
    }


def _formatted(value: object, indent: str = "") -> str:
    """JSON with about a line for each declared key, so that a diff shows which key changed."""
    flat, inner = json.dumps(value), indent + "  "
    if len(flat) < _LONGEST_LINE and flat.count('"description":') <= 1:
        return flat
    if isinstance(value, dict):
        rows = [f"{inner}{json.dumps(key)}: {_formatted(it, inner)}" for key, it in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _formatted(it, inner) for it in value) + f"\n{indent}]"
    return flat


if __name__ == "__main__":
    for path, text in generated_schemas().items():
        path.write_text(text, encoding="utf-8")
        print(f"Wrote {path}")
