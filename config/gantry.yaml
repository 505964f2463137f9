# Two slides and a two-joint wrist, all in the x-z plane. The limits are assumed.
format: 1

arm:
  joints:
    - {name: lift, type: prismatic, alpha: 90 deg, theta: 90 deg, limits: [0 mm, 500 mm]}
    - {name: traverse, type: prismatic, alpha: 90 deg, theta: 90 deg, limits: [0 mm, 500 mm]}
    - {name: pitch, type: revolute, alpha: -90 deg, limits: [-120 deg, 120 deg]}
    - {name: roll, type: revolute, d: 150 mm, limits: [-180 deg, 180 deg]}
