# Four ADNS-6010 laser sensors under a small robot, at the corners of a 120 mm square.
# Kumagai and Hollis give no dimensions for their planar rig: these are assumed.
format: 1

plane:
  sensors:
    - {name: a, x: 60 mm, y: 60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: b, x: -60 mm, y: 60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: c, x: -60 mm, y: -60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: d, x: 60 mm, y: -60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}
