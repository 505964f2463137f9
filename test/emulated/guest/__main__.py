import json
import time
import traceback

from emulated.guest import commands, mice, port

if __name__ == "__main__":
    for scene in (*port.SCENES, *mice.SCENES, *commands.SCENES):
        try:
            for name, seen in scene():
                print("RESULT", name, json.dumps(seen))
        except Exception:
            traceback.print_exc()
        print(scene.__name__, "ended at", time.monotonic())
