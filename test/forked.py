"""Runs `python -m mouse_arm` in a fork of a process that has loaded the large libraries already.

The fork has its own folder, environment, output and exit code, and imports our modules afresh.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

LIBRARIES = [
    "matplotlib.figure",
    "numpy",
    "rich.console",
    "rich.table",
    "scipy.optimize",
    "scipy.spatial.transform",
    "transforms3d",
    "yaml",
]

SERVER = multiprocessing.get_context("forkserver")
SERVER.set_forkserver_preload(LIBRARIES)


def run_forked(words, folder):
    """Gives what `subprocess.run` would, with the output captured as text."""
    with tempfile.TemporaryDirectory() as scratch:
        outputs = [Path(scratch, name) for name in ("stdout", "stderr")]
        process = SERVER.Process(target=_main, args=(words, folder, dict(os.environ), outputs))
        process.start()
        try:
            process.join()
        finally:
            process.kill()  # if the test has run out of time
        texts = [path.read_text() for path in outputs]
    return subprocess.CompletedProcess(words, process.exitcode, *texts)


def _main(words, folder, environment, outputs):
    for descriptor, path in enumerate(outputs, start=1):
        with path.open("wb") as file:
            os.dup2(file.fileno(), descriptor)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:] = words
    runpy.run_module("mouse_arm", run_name="__main__")
