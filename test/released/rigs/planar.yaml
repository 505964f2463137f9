# Four ADNS-6010 laser sensors under a small robot, at the corners of a 120 mm square.
# Kumagai and Hollis give no dimensions for their planar rig: these are assumed.
format: 1

plane:
  sensors:
    - {name: a, x: 60 mm, y: 60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: b, x: -60 mm, y: 60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: c, x: -60 mm, y: -60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: d, x: 60 mm, y: -60 mm, yaw: 0 deg, cpi: 2000, max_speed: 45 in/s}

# The SROM is the sensor maker's firmware. Put your copy of it beside your copy of this file.
wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  sensors:
    a: {type: adns6010, select: D10, cpi: 2000, srom: adns6010.bin}
    b: {type: adns6010, select: D9, cpi: 2000, srom: adns6010.bin}
    c: {type: adns6010, select: D8, cpi: 2000, srom: adns6010.bin}
    d: {type: adns6010, select: D7, cpi: 2000, srom: adns6010.bin}
