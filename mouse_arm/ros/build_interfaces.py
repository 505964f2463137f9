"""Builds mouse_arm_interfaces into this Python environment, for use without a colcon workspace."""

import fcntl
import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.files import share_folder, writing

PREFIX = Path(sys.prefix)
STAMP = PREFIX / "share/mouse_arm_interfaces/built-from"

_LEAST_FREE_SPACE = 10_000_000  # bytes; a compiler that fails removes what it had written

# The ROS wheels' CMake files name these folders of the machine that built the wheels.
_FOREIGN_PYTHON_INCLUDE = re.compile(r'/opt/python/[^;"]*/include/python[\d.]+')
_FOREIGN_NUMPY_INCLUDE = re.compile(r'/opt/python/[^;"]*/numpy/_?core/include')


def has_ros() -> bool:
    return find_spec("rclpy") is not None


def how_to_get_ros() -> str:
    """A message that ROS is missing, with how to install it on this architecture."""
    if (machine := platform.machine()) != "x86_64":
        return (
            f"ROS 2 is not here, and pip has it only for x86-64, not for {machine}. On 64-bit "
            "Ubuntu, install it with apt as docs.ros.org describes (ros-jazzy-ros-base on 24.04), "
            "and source it (source /opt/ros/jazzy/setup.bash)."
        )
    return (
        "ROS 2 is not here. Source one (source /opt/ros/jazzy/setup.bash), use ./run, or add it "
        'to this Python: pip install "mouse-arm[ros]".'
    )


def ros_environment() -> dict[str, str]:
    """The environment variables with which ROS and the interfaces load, built if need be."""
    if not has_ros():
        raise MouseArmError(f"{how_to_get_ros()} An arm also runs a task without it: run --direct.")
    environment = dict(os.environ)
    interfaces = find_spec("mouse_arm_interfaces")
    if interfaces and interfaces.origin and not Path(interfaces.origin).is_relative_to(PREFIX):
        return environment  # a sourced workspace has them
    for variable, folder in (
        ("AMENT_PREFIX_PATH", PREFIX),
        ("LD_LIBRARY_PATH", PREFIX / "lib"),
        ("PATH", PREFIX / "bin"),
    ):
        folders = [part for part in environment.get(variable, "").split(os.pathsep) if part]
        if str(folder) not in folders:
            environment[variable] = os.pathsep.join([str(folder), *folders])
    if not _is_built():
        _build_once(environment)
    return environment


def enter_ros_environment() -> None:
    """Re-execute this program in `ros_environment` if the linker needs that. Call it early."""
    environment = ros_environment()
    if environment.get("LD_LIBRARY_PATH") != os.environ.get("LD_LIBRARY_PATH"):
        signal.pthread_sigmask(signal.SIG_BLOCK, interrupts.SIGNALS)
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)
    os.environ.update(environment)


def _fingerprint() -> str:
    digest = hashlib.sha256()
    for file in sorted((share_folder() / "interfaces").rglob("*.*")):
        digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()


def _is_built() -> bool:
    return STAMP.is_file() and STAMP.read_text() == _fingerprint()


def _build_once(environment: dict[str, str]) -> None:
    _check_prerequisites(environment)
    with (PREFIX / "mouse_arm_interfaces.log").open("a") as log:
        fcntl.flock(log, fcntl.LOCK_EX)
        if _is_built():
            return
        print("Building mouse_arm_interfaces, once (about a minute)", file=sys.stderr)
        log.truncate(0)
        STAMP.unlink(missing_ok=True)
        _patch_wheel_paths()
        with interrupts.deferred(), tempfile.TemporaryDirectory() as folder:
            for stage, command in _cmake_commands(folder, environment).items():
                print(f"  {stage} ", end="", file=sys.stderr, flush=True)
                if _run_showing_progress(command, environment, log.fileno()) != 0:
                    _check_free_space(Path(folder), PREFIX)
                    raise MouseArmError(f"CMake failed while {stage}. Its output is in {log.name}.")
        with writing(STAMP) as stamp:
            stamp.write(_fingerprint().encode())


def _check_free_space(*folders: Path) -> None:
    for folder in folders:
        if shutil.disk_usage(folder).free < _LEAST_FREE_SPACE:
            raise MouseArmError(f"{folder}: the disk is full. Free some room, and try again.")


def _check_prerequisites(environment: dict[str, str]) -> None:
    if sys.prefix == sys.base_prefix and not (PREFIX / "share/rclpy").is_dir():
        raise MouseArmError(
            "mouse_arm_interfaces is not built. Run `colcon build` in the mouse_arm folder and "
            "source install/setup.bash, or use ./run."
        )
    for package, present in {
        "g++": shutil.which(environment.get("CXX", "c++").split()[0]),
        "cmake": shutil.which("cmake", path=environment["PATH"]),
        "python3-dev": (Path(sysconfig.get_path("include")) / "Python.h").is_file(),
    }.items():
        if not present:
            raise MouseArmError(
                f"Building mouse_arm_interfaces needs {package}. "
                f"On Ubuntu: sudo apt install {package}"
            )
    if not os.access(PREFIX, os.W_OK):
        raise MouseArmError(f"{PREFIX} is read-only. Install mouse_arm in a virtual environment.")


def _patch_wheel_paths() -> None:
    import numpy

    for file in PREFIX.glob("share/*/cmake/*.cmake"):
        text = file.read_text(encoding="utf-8")
        patched = _FOREIGN_PYTHON_INCLUDE.sub(sysconfig.get_path("include"), text)
        patched = _FOREIGN_NUMPY_INCLUDE.sub(numpy.get_include(), patched)
        if patched != text:
            # By renaming: the file may be a hard link into an installer's cache.
            draft = file.with_suffix(".patched")
            draft.write_text(patched, encoding="utf-8")
            draft.replace(file)


def _cmake_commands(folder: str, environment: dict[str, str]) -> dict[str, list[str]]:
    configure = ["cmake", "-S", str(share_folder() / "interfaces"), "-B", folder]
    if shutil.which("ninja", path=environment["PATH"]):
        configure.append("-GNinja")
    options = {
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": PREFIX,
        "CMAKE_PREFIX_PATH": environment["AMENT_PREFIX_PATH"].replace(os.pathsep, ";"),
        "Python3_EXECUTABLE": sys.executable,
        "PYTHON_EXECUTABLE": sys.executable,
    }
    return {
        "configuring": configure + [f"-D{name}={value}" for name, value in options.items()],
        "compiling": ["cmake", "--build", folder, "--parallel", str(os.cpu_count() or 1)],
        "installing": ["cmake", "--install", folder],
    }


def _run_showing_progress(command: list[str], environment: dict[str, str], log: int) -> int:
    with subprocess.Popen(
        command, env=environment, stdout=log, stderr=log, start_new_session=True
    ) as process:
        try:
            while True:
                interrupts.check()
                try:
                    return process.wait(timeout=1)
                except subprocess.TimeoutExpired:
                    print(".", end="", file=sys.stderr, flush=True)
        except interrupts.Interrupted:
            os.killpg(process.pid, signal.SIGTERM)
            raise
        finally:
            print(file=sys.stderr)
