# The running totals of every sensor axis of a rig. A dropped message loses nothing.

std_msgs/Header header  # stamped when sampled
uint32 epoch            # changes when the device restarts; totals and clock then start again
float64 device_time     # when sampled, in seconds on the device's clock

string[] names          # joint names, or a_x, a_y, b_x, ... for a ball or a plane
int64[] totals
float64[] edge_times    # on the device's clock: when each total was last known to be exact
int64[] lost            # running bounds on how many counts each total may be off;
                        # for a joint, since it was referenced
uint8[] quality         # each axis's surface quality, 0 when blind or lifted; empty if unknown
string[] pressed        # the switches that are

# Of an arm's joints:
float64[] zeros         # the total at each one's origin: zero, moved inside its limits
bool[] referenced       # false until a joint is homed; its position is then only relative
