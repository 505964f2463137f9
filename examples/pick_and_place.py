"""The simulated KSR10 moves a part from a stand to a tray. Add hardware="real" for the arm."""

from mouse_arm import connect

with connect("ksr10") as robot:
    robot.home()
    robot.move_to([0.22, 0.0, 0.09], pitch="-45 deg")
    robot.line_to([0.22, 0.0, 0.057], pitch="-45 deg")
    robot.grip("grasp")  # raises MotionError if the stand is empty
    robot.line_to([0.22, 0.0, 0.09], pitch="-45 deg")
    robot.move_to(["150 mm", "150 mm", "40 mm"], pitch="-45 deg")
    robot.grip("open")
    print("Released at", robot.pose[:3, 3].round(3), "m")
