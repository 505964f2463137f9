# A four-joint SCARA whose tool points down. The lengths and limits are assumed.
format: 1

# The masses, and the stall torques below, are assumed.
arm:
  joints:
    - {name: shoulder, type: revolute, a: 225 mm, d: 300 mm, limits: [-135 deg, 135 deg],
       mass: 600 g}
    - {name: elbow, type: revolute, a: 175 mm, alpha: 180 deg, limits: [-145 deg, 145 deg],
       mass: 400 g}
    - {name: quill, type: prismatic, limits: [0 mm, 150 mm],
       mass: 200 g}
    - {name: roll, type: revolute, d: 120 mm, limits: [-180 deg, 180 deg],
       mass: 100 g}

# Mouse sensors and relays on an Arduino. Pins and speeds are assumed.
wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  joints:
    shoulder:
      sensor: {type: quadrature, a: A0, b: A1, radius: 80 mm}
      motor: {type: relays, forward: D2, reverse: D3, speed: 20 deg/s,
              stall_torque: 10 N·m}
    elbow:
      sensor: {type: quadrature, a: A2, b: A3, radius: 60 mm}
      motor: {type: relays, forward: D4, reverse: D5, speed: 25 deg/s,
              stall_torque: 6 N·m}
    quill:
      sensor: {type: quadrature, a: A4, b: A5}
      motor: {type: relays, forward: D6, reverse: D7, speed: 30 mm/s,
              stall_torque: 150 N}
    roll:
      sensor: {type: quadrature, a: D10, b: D11, radius: 40 mm}
      motor: {type: relays, forward: D8, reverse: D9, speed: 30 deg/s,
              stall_torque: 2 N·m}
  switches:
    home: {pin: D12, active_low: true}
  homing:
    - {joint: quill, to: switch, switch: home, at: -3 mm}
    - {joint: roll, to: switch, switch: home, at: -184 deg}
    - {joint: elbow, to: switch, switch: home, at: 148 deg}
    - {joint: shoulder, to: switch, switch: home, at: -138 deg}

# The simulated arm, of which the controller knows nothing. All of this is assumed.
simulation:
  self_locking: true  # worms and screws
  bounce: 1.5 ms
  joints:
    shoulder: {backlash: 0.02 deg}
    elbow: {backlash: 0.02 deg}
    quill: {backlash: 0.02 mm}
    roll: {backlash: 0.04 deg}
