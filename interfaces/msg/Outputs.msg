# The outputs that the device has set. Sent at every change, and once a second.

std_msgs/Header header
uint32 epoch
float64 device_time  # of the last change, which the stamp also gives

MotorOutput[] motors

bool stopped        # the latch: nothing moves until `reset`
uint32 stops        # how often it was set in this epoch
string stop_reason  # why it was last set
