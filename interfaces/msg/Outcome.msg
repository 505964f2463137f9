# How a goal ended.

uint8 DONE=0       # for a move: measured within tolerance
uint8 REFUSED=1    # nothing moved, and a goal that was running goes on
uint8 CANCELED=2
uint8 PREEMPTED=3  # by a newer goal
uint8 STOPPED=4    # by the stop latch
uint8 FAILED=5
uint8 code

string message     # unless DONE: why, with the joint
