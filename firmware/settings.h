#pragma once

// The same as "baud" in the rig: 115200, 250000, 500000 or 1000000.
// "mouse-arm firmware" takes it from the rig. In the Arduino IDE, change it here.
#ifndef LINE_BAUD
#define LINE_BAUD 115200
#endif
