// The host's requests, which tell the board what is wired to it and then start it.
#pragma once

#include "protocol.h"

namespace set_up {

void read(protocol::Kind kind, protocol::Payload payload);

// Sends a reply that is due, and HELLO until the board is started.
void step(uint32_t now);

bool is_done();

// Whether a report is due. If so, the next one is timed.
bool take_report_turn(uint32_t now);

}  // namespace set_up
