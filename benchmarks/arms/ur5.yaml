# Universal Robots UR5, with the dimensions and limits that Robotics Toolbox gives it.
arm:
  joints:
    - {name: j1, type: revolute, d: 89.459 mm, alpha: 90 deg}
    - {name: j2, type: revolute, a: -425 mm}
    - {name: j3, type: revolute, a: -392.25 mm}
    - {name: j4, type: revolute, d: 109.15 mm, alpha: 90 deg}
    - {name: j5, type: revolute, d: 94.65 mm, alpha: -90 deg}
    - {name: j6, type: revolute, d: 82.3 mm}
