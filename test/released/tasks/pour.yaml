# The task of Talabani's paper, for the cylindrical arm. The distances are those of its Table 4,
# except for the hand-over, which as printed would leave the limits of lift and waist.
format: 1

steps:
  - label: Line up with the bottle
    move_to: {xyz: [-396.61 mm, 361.91 mm, 117.34 mm], rpy: [0, 90 deg, 145.38 deg]}
  - move_to: {xyz: [-480.33 mm, 419.70 mm, 117.34 mm], rpy: [0, 90 deg, 145.38 deg]}
  - move_by: {lift: -17.41 mm}
  - grip: close

  - label: Carry it to the glass
    move_by: {lift: 7.56 mm}
  - move_by: {waist: -15.68 deg}
  - label: Pour
    move_by: {wrist: 116.73 deg}
  - wait: 1 s
  - move_by: {wrist: -116.73 deg}
  - label: Put the bottle back
    move_by: {waist: 15.68 deg}
  - move_by: {lift: -7.56 mm}
  - grip: open

  - label: Fetch the glass
    move_by: {lift: 7.56 mm}
  - move_by: {waist: -15.61 deg}
  - move_by: {lift: -9.57 mm}
  - grip: close

  - label: Hand it over
    move_to: {xyz: [-0.49 mm, 837.39 mm, 296.5 mm], rpy: [0, 90 deg, 95 deg]}
  - grip: open

  - label: Return to zero
    move: {waist: 0, lift: 0, reach: 0, wrist: 0}
