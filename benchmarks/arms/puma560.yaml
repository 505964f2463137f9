# Unimation Puma 560, with the dimensions and limits that Robotics Toolbox gives it.
arm:
  joints:
    - {name: j1, type: revolute, d: 671.83 mm, alpha: 90 deg, limits: [-160 deg, 160 deg]}
    - {name: j2, type: revolute, a: 431.8 mm, limits: [-45 deg, 225 deg]}
    - {name: j3, type: revolute, a: 20.3 mm, d: 150.05 mm, alpha: -90 deg, limits: [-225 deg, 45 deg]}
    - {name: j4, type: revolute, d: 431.8 mm, alpha: 90 deg, limits: [-110 deg, 170 deg]}
    - {name: j5, type: revolute, alpha: -90 deg, limits: [-100 deg, 100 deg]}
    - {name: j6, type: revolute, limits: [-266 deg, 266 deg]}
