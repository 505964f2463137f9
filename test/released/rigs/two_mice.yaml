# Two ordinary USB mice taped to one board, 150 mm apart, that slides over a table.
# docs/two-mice.md goes from here to a track in RViz.
format: 1

# Each mouse's nose points forward, along the board's x. A mouse's own x is to its right.
plane:
  sensors:
    - {name: left, x: 0 mm, y: 75 mm, yaw: -90 deg, cpi: 1000}
    - {name: right, x: 0 mm, y: -75 mm, yaw: -90 deg, cpi: 1000}

# A path names a USB socket. "mouse-arm identify" finds yours.
wiring:
  devices:
    left: {type: usb_mouse, path: "/dev/input/by-path/pci-0000:00:14.0-usb-0:1:1.0-event-mouse"}
    right: {type: usb_mouse, path: "/dev/input/by-path/pci-0000:00:14.0-usb-0:2:1.0-event-mouse"}
  sensors:
    left: {type: usb_mouse, device: left}
    right: {type: usb_mouse, device: right}
