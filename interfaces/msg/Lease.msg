# Permission for one motor to run until a deadline. Send it again with the same drive_id and a
# later deadline to renew it. A drive whose lease runs out latches the stop.

string motor       # a joint's name, or "gripper"
uint32 drive_id    # higher than this motor's last in `outputs`; a finished id is ignored
float64 effort     # -1 to 1, of which a relay takes the sign; 0 ends the drive
uint32 epoch       # that of `counts`; another is ignored
float64 deadline   # on the device's clock, at most 0.25 s after the last `counts` seen

bool has_cutoff
int64 cutoff       # the drive ends when the joint's total gets here
float64 pulse      # the drive ends after this many seconds; 0 for no such end
string until_switch  # the drive ends when this switch is pressed
bool until_stall     # the drive ends when the joint stands still, which is then no fault
