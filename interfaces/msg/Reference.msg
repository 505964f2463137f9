# Tells the hardware process where a joint's origin is. It is ignored while the arm is stopped.

string joint
uint32 epoch      # that of `counts`; another is ignored
float64 deadline  # on the device's clock, as for a lease
bool known        # false makes the joint unreferenced
float64 zero      # the total at its origin
