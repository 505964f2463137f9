"""`./run bench [NAME ...]`: run the named benchmarks, or all."""

import sys
from importlib import import_module
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError, suggest


def main(chosen: list[str]) -> int:
    known = [
        file.stem
        for file in sorted(Path(__file__).parent.glob("[a-z]*.py"))
        if "\ndef main(" in file.read_text(encoding="utf-8")
    ]
    for name in chosen:
        if name not in known:
            print(f'There is no benchmark "{name}". {suggest(name, known)}', file=sys.stderr)
            return 2
    missed = []
    for name in chosen or known:
        print(f"\n== {name} ==", flush=True)
        if not import_module(f"benchmarks.{name}").main():
            missed.append(name)
    print(f"\nTargets missed in: {', '.join(missed)}" if missed else "\nAll targets met.")
    return 1 if missed else 0


if __name__ == "__main__":
    interrupts.exit_quietly(1)
    try:
        sys.exit(main(sys.argv[1:]))
    except MouseArmError as error:
        sys.exit(str(error))
