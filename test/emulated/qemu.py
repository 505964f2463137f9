"""Boots the installed Linux kernel under QEMU, and runs one of our Python modules in it.

The guest has a copy of the files that it needs, and neither disk nor network. Its clock counts
instructions, so what it measures does not depend on how busy this machine is.
"""

import json
import lzma
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

PACKAGES = "qemu-system-x86 linux-image-amd64 busybox-static kmod gcc"
MODULES = ("parport_pc", "ppdev", "evdev", "uinput", "lp")
TIMEOUT = 900  # s

HERE = Path(__file__).parent
PROJECT = HERE.parents[1]
PYTHON = Path(sys.executable).resolve()  # outside its virtual environment, whose hooks load ROS
LATE_IMPORTS = (
    "encodings.cp1252",
    "encodings.utf_8_sig",
    "locale",
    "mouse_arm.cli.commands.identify",
    "mouse_arm.hardware.loop.child",
    "mouse_arm.hardware.parallel_port.doctor",
    "mouse_arm.hardware.parallel_port.driver",
    "multiprocessing.connection",
    "multiprocessing.popen_fork",
    "parallel",
    "runpy",
)
_MODPROBE = shutil.which("modprobe", path="/usr/sbin:/sbin")

_LIST_IMPORTS = """
import sys
for name in sys.argv[1:]:
    __import__(name)
print(sys.modules["collections"].__path__[0] + "/abc.py")  # in 3.13.0 it hides behind an alias
for module in list(sys.modules.values()):
    print(vars(module).get("__file__"), vars(module).get("__cached__"), sep="\\n")
"""
_INIT = """#!/busybox sh
/busybox mkdir -p /proc /dev /tmp
/busybox mount -t proc proc /proc
/busybox mount -t devtmpfs devtmpfs /dev
/busybox mkdir /sys && /busybox mount -t sysfs sysfs /sys
{insertions}
{command}
/busybox poweroff -f
"""


def kernel():
    """The newest readable image that has its modules; None if that or a tool is missing."""
    tools = ("qemu-system-x86_64", "busybox", "gcc")
    if platform.machine() != "x86_64" or not _MODPROBE or not all(map(shutil.which, tools)):
        return None
    if subprocess.run(["ldd", shutil.which("busybox")], capture_output=True).returncode == 0:
        return None  # it is not the static one
    for image in sorted(Path("/boot").glob("vmlinuz-*"), reverse=True):
        if os.access(image, os.R_OK) and all(_module_files(image, name) for name in MODULES):
            return image
    return None


def run_guest(module, folder):
    """What the module printed as `RESULT name json` lines, by name; and the whole console."""
    image, cable, console = kernel(), folder / "port_cable.so", folder / "console"
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", cable, HERE / "port_cable.c"], check=True)
    options = {
        "-accel": "tcg",
        "-icount": "shift=0,sleep=off",
        "-cpu": "Nehalem",  # the oldest that numpy runs on
        "-m": "768",
        "-nic": "none",
        "-display": "none",
        "-kernel": _unpacked(image, folder),
        "-initrd": _initramfs(image, module, folder),
        "-append": "console=ttyS0 loglevel=1 panic=-1 mitigations=off tsc=reliable nokaslr "
        "cryptomgr.notests init_on_alloc=0 norandmaps",
        "-serial": f"file:{console}",
    }
    command = ["timeout", "-s", "KILL", str(TIMEOUT), "qemu-system-x86_64"]
    command += ["-nodefaults", "-no-reboot", *(str(it) for pair in options.items() for it in pair)]
    for index in range(2):
        command += ["-chardev", f"parallel,id=port{index},path=/dev/null"]
        command += ["-device", f"isa-parallel,chardev=port{index},index={index}"]
    subprocess.run(command, env=os.environ | {"LD_PRELOAD": str(cable)}, check=True)
    for large in (options["-initrd"], folder / "vmlinux"):
        large.unlink(missing_ok=True)
    text = console.read_text(errors="replace")
    lines = (line.split(" ", 2) for line in text.splitlines() if line.startswith("RESULT "))
    return {name: json.loads(value) for _, name, value in lines}, text


def _unpacked(image, folder):
    """Left to unpack itself, an emulated kernel takes many seconds."""
    packed = image.read_bytes()
    with suppress(ValueError, lzma.LZMAError):
        elf = lzma.LZMADecompressor().decompress(packed[packed.index(b"\xfd7zXZ\0\0") :])
        (image := folder / "vmlinux").write_bytes(elf)
    return image


def _module_files(image, name):
    """With those that it depends on, in order."""
    version = image.name.removeprefix("vmlinuz-")
    shown = subprocess.run(
        [_MODPROBE, "--show-depends", "--set-version", version, name],
        capture_output=True,
        text=True,
    )
    return [Path(line.split()[1]) for line in shown.stdout.splitlines() if "insmod" in line]


def _initramfs(image, module, folder):
    root = folder / "root"
    packages = [path for path in sys.path if path.endswith("-packages")]
    environment = {
        "PYTHONPATH": os.pathsep.join(map(str, [PROJECT, HERE.parent, *packages])),
        "LANG": "C.UTF-8",
    }
    for file in _python_files(module, environment):
        copy = root / os.path.normpath(file).lstrip("/")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, copy)
    shutil.copy(shutil.which("busybox"), root)
    insertions = []
    for file in dict.fromkeys(it for name in MODULES for it in _module_files(image, name)):
        shutil.copy(file, root)
        settings = "io=0x378 irq=none" if file.name.startswith("parport_pc") else ""
        if not file.name.startswith("lp."):
            insertions.append(f"/busybox insmod /{file.name} {settings}")
    variables = (f"{name}={value}" for name, value in environment.items())
    command = shlex.join(["/busybox", "env", *variables, str(PYTHON), "-u", "-m", module])
    (root / "init").write_text(_INIT.format(insertions="\n".join(insertions), command=command))
    (root / "init").chmod(0o755)
    archive = folder / "initramfs"
    with archive.open("wb") as output:
        subprocess.run(
            ["busybox", "cpio", "-o", "-H", "newc"],
            input="\n".join(str(it.relative_to(root)) for it in sorted(root.rglob("*"))).encode(),
            stdout=output,
            stderr=subprocess.PIPE,
            cwd=root,
            check=True,
        )
    shutil.rmtree(root)
    return archive


def _python_files(module, environment):
    """This Python, what the module imports, and the libraries that those are linked to."""
    listing = [PYTHON, "-c", _LIST_IMPORTS, f"{module}.__main__", *LATE_IMPORTS]
    names = subprocess.check_output(listing, env=environment, text=True).splitlines()
    files = {Path(name) for name in names if Path(name).is_file()}
    files |= {PYTHON, PROJECT / "package.xml", *(PROJECT / "config").rglob("*.yaml")}
    binaries = [PYTHON, *(file for file in files if file.suffix == ".so")]
    linked = subprocess.check_output(["ldd", *binaries], text=True)
    return files | set(map(Path, re.findall(r"(/.*) \(0x", linked)))
