# The KSR10 kit arm of Rónai and Szabó. They give no lengths: these are second-hand figures for the
# same kit, so measure yours.
format: 1

arm:
  joints:
    - {name: waist, type: revolute, d: 70 mm, alpha: -90 deg, limits: [-135 deg, 135 deg]}
    - {name: shoulder, type: revolute, a: 90 mm, limits: [-105 deg, 105 deg]}
    - {name: elbow, type: revolute, a: 113 mm, limits: [-150 deg, 150 deg]}
    - {name: wrist, type: revolute, a: 100 mm, limits: [-50 deg, 50 deg]}
  tool: {rpy: [0, 90 deg, 0]}  # the approach axis runs along the last link
