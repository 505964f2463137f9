# Two slides and a two-joint wrist, all in the x-z plane. The limits are assumed.
format: 1

# The masses, and the stall torques below, are assumed.
arm:
  joints:
    - {name: lift, type: prismatic, alpha: 90 deg, theta: 90 deg, limits: [0 mm, 500 mm],
       mass: 1 kg}
    - {name: traverse, type: prismatic, alpha: 90 deg, theta: 90 deg, limits: [0 mm, 500 mm],
       mass: 500 g}
    - {name: pitch, type: revolute, alpha: -90 deg, limits: [-120 deg, 120 deg],
       mass: 150 g}
    - {name: roll, type: revolute, d: 150 mm, limits: [-180 deg, 180 deg],
       mass: 150 g}

# Mouse sensors and relays on an Arduino. Pins and speeds are assumed.
wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  joints:
    lift:
      sensor: {type: quadrature, a: A0, b: A1}
      motor: {type: relays, forward: D2, reverse: D3, speed: 30 mm/s,
              stall_torque: 500 N}
    traverse:
      sensor: {type: quadrature, a: A2, b: A3}
      motor: {type: relays, forward: D4, reverse: D5, speed: 30 mm/s,
              stall_torque: 500 N}
    pitch:
      sensor: {type: quadrature, a: A4, b: A5, radius: 40 mm}
      motor: {type: relays, forward: D6, reverse: D7, speed: 30 deg/s,
              stall_torque: 4 N·m}
    roll:
      sensor: {type: quadrature, a: D10, b: D11, radius: 40 mm}
      motor: {type: relays, forward: D8, reverse: D9, speed: 30 deg/s,
              stall_torque: 2 N·m}
  homing:  # the slides are linear actuators, which their own end switches stop
    - {joint: lift, to: end_stop, at: -2 mm}
    - {joint: traverse, to: end_stop, at: -2 mm}
    - {joint: pitch, to: here, at: 0 deg}
    - {joint: roll, to: here, at: 0 deg}

# The simulated arm, of which the controller knows nothing. All of this is assumed.
simulation:
  self_locking: true  # worms and screws
  bounce: 1.5 ms
  joints:
    lift: {backlash: 0.02 mm}
    traverse: {backlash: 0.02 mm}
    pitch: {backlash: 0.04 deg}
    roll: {backlash: 0.04 deg}
