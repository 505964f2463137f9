# The job of Rónai and Szabó's paper, for ksr10: objects go from a stand to the left store until it
# is full, and then to the right one. The places, and two slots to a store, are assumed.
format: 1

poses:
  stand: {xyz: [220 mm, 0 mm, 57 mm], pitch: -45 deg}
  left_1: {xyz: [150 mm, 150 mm, 20 mm], pitch: -45 deg}
  left_2: {xyz: [115 mm, 180 mm, 20 mm], pitch: -45 deg}
  right_1: {xyz: [150 mm, -150 mm, 20 mm], pitch: -45 deg}
  right_2: {xyz: [115 mm, -180 mm, 20 mm], pitch: -45 deg}

steps:
  - label: Store an object
    for_each: slot
    in: [left_1, left_2, right_1, right_2]
    steps:
      - move_to: {pose: stand, offset: [0, 0, 30 mm]}
      - line_to: stand
      - grip: grasp  # the task ends here if the stand is empty
      - line_to: {pose: stand, offset: [0, 0, 30 mm]}
      - move_to: {pose: slot, offset: [0, 0, 50 mm]}
      - line_to: {pose: slot, speed: 15 mm/s}
      - grip: open
      - line_to: {pose: slot, offset: [0, 0, 50 mm], speed: 15 mm/s}

  - label: Return to zero
    move: {waist: 0, shoulder: 0, elbow: 0, wrist: 0}
