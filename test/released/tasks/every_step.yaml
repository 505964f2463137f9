# Each kind of step, pose and loop of format 1, for ksr10.
format: 1

poses:
  bent: {waist: 0, shoulder: -30 deg, elbow: 1.0, wrist: -pi/12}
  near: {xyz: [240 mm, 0, 16 cm], pitch: 0 deg}
  aside: {pose: near, offset: [0, 0.5 in, 0]}

steps:
  - home: all
  - home: [waist]
  - move: bent
  - repeat: 2
    label: Nudge
    steps:
      - move_by: {waist: 2 deg}
  - for_each: spot
    in: [near, aside]
    steps:
      - move_to: spot
  - line_to: {pose: aside, offset: [0, 0, -5 mm], speed: 15 mm/s, within: 5 mm}
  - move: {wrist: 0}
  - grip: open
  - wait: 100 ms
