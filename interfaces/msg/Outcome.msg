# How a goal ended.

uint8 DONE=0       # for a move: measured within tolerance
uint8 REFUSED=1    # nothing moved, and a goal that was running goes on
uint8 CANCELED=2
uint8 PREEMPTED=3  # by a newer goal
uint8 STOPPED=4    # by the stop latch
uint8 FAILED=5
uint8 code

string message     # unless DONE: why, with the joint. With DONE: a warning, or nothing

# For every joint, in the rig's order: a bound in rad or m on the distance between its sensed and its
# true position, from counts that may be lost or wrongly signed. Infinite until the joint is homed.
float64[] uncertainty
