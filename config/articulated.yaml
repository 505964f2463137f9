# A three-joint articulated arm on gear motors. Its source gives no limits, so each joint has the
# default of one whole turn, -180 to 180 deg.
format: 1

# The masses, and the stall torques below, are assumed.
arm:
  joints:
    - {name: waist, type: revolute, d: 30 mm, alpha: -90 deg, mass: 100 g}
    - {name: shoulder, type: revolute, a: 200 mm, mass: 100 g}
    - {name: elbow, type: revolute, a: 200 mm, mass: 100 g}

# SPG30E-60K gear motors with Hall encoders, on H-bridges. The pins are assumed. So is that
# a load can drive the gears back: the simulated arm sinks when its motors are off.
wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  joints:
    waist:
      sensor: {type: quadrature, a: A0, b: A1, counts_per_turn: 1680}
      motor: {type: h_bridge, pwm: D3, forward: D2, reverse: D4,
              speed: 75 rpm, spin_up: 50 ms, dead_band: 15 %, stall_torque: 0.88 N·m}
    shoulder:
      sensor: {type: quadrature, a: A2, b: A3, counts_per_turn: 1680}
      motor: {type: h_bridge, pwm: D9, forward: D7, reverse: D8,
              speed: 75 rpm, spin_up: 50 ms, dead_band: 15 %, stall_torque: 0.88 N·m}
    elbow:
      sensor: {type: quadrature, a: A4, b: A5, counts_per_turn: 1680}
      motor: {type: h_bridge, pwm: D10, forward: D11, reverse: D12,
              speed: 75 rpm, spin_up: 50 ms, dead_band: 15 %, stall_torque: 0.88 N·m}
  homing:
    - {joint: waist, to: here, at: 0 deg}
    - {joint: shoulder, to: here, at: 0 deg}
    - {joint: elbow, to: here, at: 0 deg}
