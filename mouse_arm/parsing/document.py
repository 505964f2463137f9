"""A whole rig or task file: where it is, its format version, and its JSON Schema."""

import os
from pathlib import Path

from mouse_arm.errors import InputError, suggest
from mouse_arm.files import share_folder
from mouse_arm.parsing.keys import Fields, Key, Section
from mouse_arm.parsing.values import Integer, Schema
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.parsing.yaml_file import read_yaml

FORMAT = 1
FORMAT_KEY = Key("format", Integer(FORMAT, FORMAT), "The version of this file's format.", FORMAT)

_ABOUT_QUANTITIES = (
    "A quantity is a number with a unit, such as 72.5 mm, -90 deg or 1 s. "
    "A bare number is in metres, radians or seconds."
)


def bundled_files(folder: str) -> dict[str, Path]:
    """The rig or task files that ship in this folder, by name."""
    folders = (share_folder() / folder, share_folder() / folder / "examples")
    return {file.stem: file for each in folders for file in sorted(each.glob("*.yaml"))}


def find_file(name: str | Path, kind: str, bundled_in: str) -> Path:
    """The file that a path, or the name of a bundled rig or task, stands for."""
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"The {kind} is {name!r}. Give a path, or the name of a bundled {kind}.")
    bundled = bundled_files(bundled_in)
    if isinstance(name, str) and name in bundled:
        return bundled[name]
    path = Path(name)
    if not path.suffix and len(path.parts) <= 1 and not os.path.lexists(path):
        raise InputError(
            f'"{name}" is no file and no bundled {kind}. {suggest(str(name), bundled)}'
        )
    return path


def read_document(path: Path, keys: Section) -> Fields:
    """Reads a file's top level. The format is checked first, since a later one has other keys."""
    root = Entry(path, read_yaml(path))
    version = root.get(FORMAT_KEY.name)
    if version and version.integer() != FORMAT:
        raise version.error(f"this mouse_arm reads format {FORMAT}. Update it to open this file.")
    return keys.read(root)


def document_schema(title: str, description: str, keys: Section) -> Schema:
    definitions: Schema = {}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "$comment": "Generated from the declared keys by ./run schemas. Do not edit.",
        "title": title,
        "description": f"{description} {_ABOUT_QUANTITIES}",
        **keys.schema(definitions),
        "definitions": definitions,
    }
