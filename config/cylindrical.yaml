# Talabani's home-built cylindrical arm: five motors on ten relays, and four ADNS-2051 mouse
# sensors behind XOR gates, all on one parallel port.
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

# Pins are DB-25 numbers. The paper gives neither its pin map nor its speeds: these are assumed.
wiring:
  devices:
    port: {type: parallel_port, path: /dev/parport0}
  joints:
    waist:
      sensor: {type: xor, pin: 15, step: 0.0508 mm, radius: 80.5 mm}
      motor: {type: relays, forward: 2, reverse: 3, speed: 15 deg/s,
              stall_torque: 20 N·m}
    lift:
      sensor: {type: xor, pin: 13, step: 0.0508 mm}
      motor: {type: relays, forward: 17, reverse: 5, speed: 30 mm/s,  # 4 is high after boot
              stall_torque: 400 N}
    reach:
      sensor: {type: xor, pin: 12, step: 0.0508 mm}
      motor: {type: relays, forward: 6, reverse: 7, speed: 30 mm/s,
              stall_torque: 400 N}
    wrist:
      sensor: {type: xor, pin: 10, step: 0.0508 mm, radius: 38.5 mm}
      motor: {type: relays, forward: 8, reverse: 9, speed: 30 deg/s,
              stall_torque: 2 N·m}
  gripper:
    # Pins 1 and 14 are high after boot and when the port is opened, so high must mean off.
    motor: {type: relays, close: 1, open: 14, active_low: true}
    travel: 1 s
  switches:
    # One switch on each joint, all in parallel between the port's last input and ground.
    home: {pin: 11, active_low: true}
  homing:
    - {joint: reach, to: switch, switch: home, at: -3 mm}
    - {joint: wrist, to: switch, switch: home, at: -4 deg}
    - {joint: waist, to: switch, switch: home, at: -2 deg}
    - {joint: lift, to: switch, switch: home, at: -3 mm}

# The simulated arm, of which the controller knows nothing. All of this is assumed.
simulation:
  self_locking: true  # worms and screws
  bounce: 1.5 ms
  joints:
    waist: {backlash: 0.02 deg}
    lift: {backlash: 0.02 mm}
    reach: {backlash: 0.02 mm}
    wrist: {backlash: 0.04 deg}
