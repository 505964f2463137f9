# The KSR10 kit arm of Rónai and Szabó. They give no lengths: these are second-hand figures for the
# same kit, so measure yours.
format: 1

# The masses, and the stall torques below, are assumed.
arm:
  joints:
    - {name: waist, type: revolute, d: 70 mm, alpha: -90 deg, limits: [-135 deg, 135 deg],
       mass: 120 g}
    - {name: shoulder, type: revolute, a: 90 mm, limits: [-105 deg, 105 deg],
       mass: 100 g}
    - {name: elbow, type: revolute, a: 113 mm, limits: [-150 deg, 150 deg],
       mass: 90 g}
    - {name: wrist, type: revolute, a: 100 mm, limits: [-50 deg, 50 deg],
       mass: 80 g}
  tool: {rpy: [0, 90 deg, 0]}  # the approach axis runs along the last link

# An L293D Motor Shield v1 drives the joints, and a bridge of its own the gripper. The pins, the
# speeds and the readings of the 270 deg potentiometers are assumed.
wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  joints:
    waist:
      sensor: {type: potentiometer, pin: A0, readings: {-135 deg: 0, 135 deg: 1023}}
      motor: {type: motor_shield, channel: 1,
              speed: 20 deg/s, spin_up: 50 ms, dead_band: 25 %, backlash: 2 deg,
              stall_torque: 3 N·m, freewheels: true, coast: 150 ms}
    shoulder:
      sensor: {type: potentiometer, pin: A1, readings: {-135 deg: 0, 135 deg: 1023}}
      motor: {type: motor_shield, channel: 2,
              speed: 20 deg/s, spin_up: 50 ms, dead_band: 25 %, backlash: 2 deg,
              stall_torque: 3 N·m, freewheels: true, coast: 150 ms}
    elbow:
      sensor: {type: potentiometer, pin: A2, readings: {-150 deg: 0, 150 deg: 1023}}  # geared
      motor: {type: motor_shield, channel: 3,
              speed: 20 deg/s, spin_up: 50 ms, dead_band: 25 %, backlash: 2 deg,
              stall_torque: 3 N·m, freewheels: true, coast: 150 ms}
    wrist:
      sensor: {type: potentiometer, pin: A3, readings: {-135 deg: 0, 135 deg: 1023}}
      motor: {type: motor_shield, channel: 4,
              speed: 20 deg/s, spin_up: 50 ms, dead_band: 25 %, backlash: 2 deg,
              stall_torque: 3 N·m, freewheels: true, coast: 150 ms}
  gripper:
    motor: {type: h_bridge, pwm: D9, close: D10, open: A4}
    travel: 2 s
    switch: jaws
  switches:
    jaws: {pin: D2, active_low: true}

# The simulated arm, of which the controller knows nothing. All of this is assumed.
simulation:
  self_locking: true  # worm gears
  noise: 1
