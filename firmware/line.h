// Frames on the serial line: a header, a payload and a CRC-32, escaped as SLIP. Nothing waits.
#pragma once

#include "protocol.h"

namespace line {

void begin();

// Reads a few bytes. True when they complete a sound frame, which lasts until the next call.
bool receive(protocol::Kind& kind, protocol::Payload& payload);

// To send: open_frame, put the payload, close_frame. False if `size` bytes have no room.
bool open_frame(protocol::Kind kind, uint8_t size);
void put_bytes(const void* bytes, uint8_t size);
void close_frame();

template <typename T>
void put(const T& value) {
  put_bytes(&value, sizeof(T));
}

// A frame whose payload is one value.
template <typename T>
void send(protocol::Kind kind, const T& value) {
  if (!open_frame(kind, sizeof(T))) return;
  put(value);
  close_frame();
}

bool is_idle();

}  // namespace line
