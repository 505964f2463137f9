# Franka Emika Panda, with the dimensions and limits that Robotics Toolbox gives it.
arm:
  convention: modified
  joints:
    - {name: j1, type: revolute, d: 333 mm, limits: [-2.8973, 2.8973]}
    - {name: j2, type: revolute, alpha: -90 deg, limits: [-1.7628, 1.7628]}
    - {name: j3, type: revolute, alpha: 90 deg, d: 316 mm, limits: [-2.8973, 2.8973]}
    - {name: j4, type: revolute, a: 82.5 mm, alpha: 90 deg, limits: [-3.0718, -0.0698]}
    - {name: j5, type: revolute, a: -82.5 mm, alpha: -90 deg, d: 384 mm, limits: [-2.8973, 2.8973]}
    - {name: j6, type: revolute, alpha: 90 deg, limits: [-0.0175, 3.7525]}
    - {name: j7, type: revolute, a: 88 mm, alpha: 90 deg, d: 107 mm, limits: [-2.8973, 2.8973]}
  tool: {xyz: [0, 0, 103 mm], rpy: [0, 0, -45 deg]}
