# A small arm whose tool points down, with the joint names of the Python page's first program.
format: 1

arm:
  joints:
    - {name: waist, type: revolute, a: 100 mm, d: 160 mm, limits: [0 deg, 120 deg]}
    - {name: elbow, type: revolute, a: 90 mm, alpha: 180 deg, limits: [0 deg, 120 deg]}
    - {name: lift, type: prismatic, limits: [0 mm, 150 mm]}

wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  joints:
    waist:
      sensor: {type: quadrature, a: A0, b: A1, radius: 40 mm}
      motor: {type: relays, forward: D2, reverse: D3, speed: 40 deg/s}
    elbow:
      sensor: {type: quadrature, a: A2, b: A3, radius: 40 mm}
      motor: {type: relays, forward: D4, reverse: D5, speed: 40 deg/s}
    lift:
      sensor: {type: quadrature, a: A4, b: A5}
      motor: {type: relays, forward: D6, reverse: D7, speed: 50 mm/s}
  gripper:
    motor: {type: relays, close: D8, open: D9}
    travel: 0.3 s
  switches:
    home: {pin: D12, active_low: true}
  homing:
    - {joint: lift, to: switch, switch: home, at: -3 mm}
    - {joint: elbow, to: here, at: 0 deg}
    - {joint: waist, to: here, at: 0 deg}
