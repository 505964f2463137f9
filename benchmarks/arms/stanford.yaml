# The Stanford arm, with the dimensions and limits that Robotics Toolbox gives it.
arm:
  joints:
    - {name: j1, type: revolute, d: 412 mm, alpha: -90 deg, limits: [-170 deg, 170 deg]}
    - {name: j2, type: revolute, d: 154 mm, alpha: 90 deg, limits: [-170 deg, 170 deg]}
    - {name: j3, type: prismatic, a: 20.3 mm, theta: -90 deg, limits: [12 in, 50 in]}
    - {name: j4, type: revolute, alpha: -90 deg, limits: [-170 deg, 170 deg]}
    - {name: j5, type: revolute, alpha: 90 deg, limits: [-90 deg, 90 deg]}
    - {name: j6, type: revolute, limits: [-170 deg, 170 deg]}
