# The L of Rónai and Szabó's paper, for ksr10: 60 mm, then 30 mm, at a constant speed and with a
# level tool. Where it lies is assumed.
format: 1

poses:
  top: {xyz: [240 mm, 0 mm, 160 mm], pitch: 0 deg}
  corner: {pose: top, offset: [0, 0, -60 mm]}
  end: {pose: corner, offset: [0, 30 mm, 0]}

steps:
  - move_to: top
  - line_to: {pose: corner, speed: 10 mm/s}
  - line_to: {pose: end, speed: 10 mm/s}
