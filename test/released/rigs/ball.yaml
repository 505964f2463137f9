# Kumagai and Hollis's ball: three ADNS-6010 laser sensors on a frame round a ballbot's wheel.
format: 1

ball:
  radius: 100 mm
  sensors:
    - {name: a, azimuth: 0 deg, elevation: 54.4 deg, roll: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: b, azimuth: 120 deg, elevation: 54.4 deg, roll: 0 deg, cpi: 2000, max_speed: 45 in/s}
    - {name: c, azimuth: 240 deg, elevation: 54.4 deg, roll: 0 deg, cpi: 2000, max_speed: 45 in/s}

# The SROM is the sensor maker's firmware. Put your copy of it beside your copy of this file.
wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  sensors:
    a: {type: adns6010, select: D10, cpi: 2000, srom: adns6010.bin}
    b: {type: adns6010, select: D9, cpi: 2000, srom: adns6010.bin}
    c: {type: adns6010, select: D8, cpi: 2000, srom: adns6010.bin}
