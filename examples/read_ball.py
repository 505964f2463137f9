"""Prints a simulated ball's angular velocity for two seconds. Add hardware="real" for yours."""

from mouse_arm import connect

with connect("ball") as ball:
    for motion in ball.stream():
        print(f"{motion.time:.3f} s", motion.angular_velocity.round(2), "rad/s")
        if motion.time > 2:
            break
