"""The browser panel: two more ROS clients, with no control logic of their own.

`node` decides who may connect, and serves Stop, the jog and the readings. `view`, with the 3D
scene and all else that takes time, is a process of its own, so that it cannot hold up Stop.
"""
