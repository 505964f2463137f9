// The main loop.
#pragma once

namespace board {

void begin();
void step();

}  // namespace board
