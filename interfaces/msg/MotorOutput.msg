# What one motor's two relays are set to.

string motor
bool forward        # the gripper closes forward
bool reverse
uint32 closures     # of both relays, in this epoch

uint32 drive_id     # the latest drive
bool active         # that drive is running, or waiting for the dead time
float64 closed_at   # on the device's clock: when a relay last closed
float64 opened_at   # and when it last opened,
int64 opened_total  # with the joint's total at that moment
