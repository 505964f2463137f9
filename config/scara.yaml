# A four-joint SCARA whose tool points down. The lengths and limits are assumed.
format: 1

arm:
  joints:
    - {name: shoulder, type: revolute, a: 225 mm, d: 300 mm, limits: [-135 deg, 135 deg]}
    - {name: elbow, type: revolute, a: 175 mm, alpha: 180 deg, limits: [-145 deg, 145 deg]}
    - {name: quill, type: prismatic, limits: [0 mm, 150 mm]}
    - {name: roll, type: revolute, d: 120 mm, limits: [-180 deg, 180 deg]}
