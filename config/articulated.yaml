# A three-joint articulated arm on gear motors. Its source gives no limits, so each joint has the
# default of one whole turn, -180 to 180 deg.
format: 1

arm:
  joints:
    - {name: waist, type: revolute, d: 30 mm, alpha: -90 deg}
    - {name: shoulder, type: revolute, a: 200 mm}
    - {name: elbow, type: revolute, a: 200 mm}
