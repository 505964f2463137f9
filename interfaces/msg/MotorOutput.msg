# What one motor's two relays, or its H-bridge, are set to.

string motor
bool forward        # the gripper closes forward
bool reverse
float64 duty        # 0 to 1; a closed relay's is 1
uint32 closures     # of both relays, in this epoch

uint32 drive_id     # the latest drive
bool active         # that drive is running, or waiting for the dead time
float64 closed_at   # on the device's clock: when a relay last closed
float64 opened_at   # and when it last opened,
int64 opened_total  # with the joint's total at that moment
