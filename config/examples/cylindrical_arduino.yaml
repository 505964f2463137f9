# The cylindrical arm on an Arduino UNO or Nano, with the common relay modules that close when
# their input is pulled low.
format: 1

# The masses, and the stall torques below, are assumed.
arm:
  joints:
    - {name: waist, type: revolute, d: 125 mm, limits: [0 deg, 190 deg],
       mass: 1.5 kg}
    - {name: lift, type: prismatic, a: 72.5 mm, alpha: -90 deg, limits: [0 mm, 431.8 mm],
       mass: 800 g}
    - {name: reach, type: prismatic, a: 220.5 mm, theta: 90 deg, limits: [0 mm, 584.2 mm],
       mass: 600 g}
    - {name: wrist, type: revolute, a: 28 mm, d: 532 mm, limits: [0 deg, 300 deg],
       mass: 200 g}

wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  joints:
    waist:
      sensor: {type: xor, pin: A0, step: 0.0508 mm, radius: 80.5 mm}
      motor: {type: relays, forward: D2, reverse: D3, active_low: true, speed: 15 deg/s,
              stall_torque: 20 N·m}
    lift:
      sensor: {type: xor, pin: A1, step: 0.0508 mm}
      motor: {type: relays, forward: D4, reverse: D5, active_low: true, speed: 30 mm/s,
              stall_torque: 400 N}
    reach:
      sensor: {type: xor, pin: A2, step: 0.0508 mm}
      motor: {type: relays, forward: D6, reverse: D7, active_low: true, speed: 30 mm/s,
              stall_torque: 400 N}
    wrist:
      sensor: {type: xor, pin: A3, step: 0.0508 mm, radius: 38.5 mm}
      motor: {type: relays, forward: D8, reverse: D9, active_low: true, speed: 30 deg/s,
              stall_torque: 2 N·m}
  gripper:
    motor: {type: relays, close: D10, open: D11, active_low: true}
    travel: 1 s
  switches:
    # One switch on each joint, all in parallel between this pin and ground.
    home: {pin: A4, active_low: true}
  homing:
    - {joint: reach, to: switch, switch: home, at: -3 mm}
    - {joint: wrist, to: switch, switch: home, at: -4 deg}
    - {joint: waist, to: switch, switch: home, at: -2 deg}
    - {joint: lift, to: switch, switch: home, at: -3 mm}
