"""The version and the files that go to share/. Everything else is declared in setup.cfg."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup

SHARED_FOLDERS = ["config", "examples", "firmware", "interfaces", "launch", "urdf"]

setup(
    version=ElementTree.parse("package.xml").findtext("version"),
    python_requires=">=3.10",  # in setup.cfg it becomes an object that colcon cannot read
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/mouse_arm"]),
        ("share/mouse_arm", ["package.xml"]),
        *(
            (f"share/mouse_arm/{file.parent}", [str(file)])
            for folder in SHARED_FOLDERS
            for file in sorted(Path(folder).rglob("*"))
            if file.is_file() and file.suffix != ".pyc"
        ),
    ],
)
