#include "line.h"

#include <avr/interrupt.h>

#include "crc.h"
#include "settings.h"

namespace {

constexpr uint8_t kEnd = 0xC0, kEscape = 0xDB, kEscapedEnd = 0xDC, kEscapedEscape = 0xDD;
constexpr uint8_t kChecksumSize = 4;
constexpr uint8_t kBytesInAPass = 12;  // so that the motors are soon looked at again

// Bytes as they arrived.
constexpr uint8_t kInboxSize = 128;
volatile uint8_t inbox[kInboxSize];
volatile uint8_t inbox_head, inbox_tail;

// The frame that is being received.
uint8_t frame[1 + protocol::kLongestRequest + kChecksumSize];
uint8_t frame_size;
uint32_t frame_sum = crc::kStart;
bool follows_escape, is_too_long;

// Frames to send, each after its length. The interrupt adds checksum and escapes as it goes.
volatile uint8_t outbox[256];
volatile uint8_t outbox_head, outbox_tail;
uint8_t outbox_draft;  // the end of the frame that is being put

bool finish_frame(protocol::Kind& kind, protocol::Payload& payload) {
  const bool is_sound = !is_too_long && frame_size > kChecksumSize &&
                        frame_sum == crc::kResidue && frame[0] >> 4 == protocol::kVersion;
  kind = protocol::Kind(frame[0] & 0x0F);
  payload = {frame + 1, uint8_t(frame_size - 1 - kChecksumSize)};
  frame_size = 0;
  frame_sum = crc::kStart;
  follows_escape = is_too_long = false;
  return is_sound;
}

void add_to_frame(uint8_t byte) {
  if (follows_escape) {
    byte = byte == kEscapedEnd ? kEnd : byte == kEscapedEscape ? kEscape : byte;
    follows_escape = false;
  } else if (byte == kEscape) {
    follows_escape = true;
    return;
  }
  if (frame_size == sizeof(frame)) {
    is_too_long = true;
    return;
  }
  frame[frame_size++] = byte;
  frame_sum = crc::add(frame_sum, byte);
}

}  // namespace

ISR(USART_RX_vect) {
  const uint8_t byte = UDR0;
  const uint8_t next = (inbox_head + 1) & (kInboxSize - 1);
  if (next == inbox_tail) return;  // the checksum will show that a byte is missing
  inbox[inbox_head] = byte;
  inbox_head = next;
}

ISR(USART_UDRE_vect) {
  static uint8_t left;     // of this frame, with its checksum and its END
  static uint8_t escaped;  // the byte that must follow an escape
  static uint32_t sum;

  if (escaped) {
    UDR0 = escaped;
    escaped = 0;
    return;
  }
  if (!left) {
    if (outbox_tail == outbox_head) {
      UCSR0B &= ~_BV(UDRIE0);
      return;
    }
    left = outbox[outbox_tail++] + kChecksumSize + 1;
    sum = crc::kStart;
  }
  if (!--left) {
    UDR0 = kEnd;
    return;
  }
  uint8_t byte;
  if (left > kChecksumSize) {
    byte = outbox[outbox_tail++];
    sum = crc::add(sum, byte);
  } else {
    byte = ~sum;
    sum >>= 8;
  }
  if (byte == kEnd || byte == kEscape) {
    escaped = byte == kEnd ? kEscapedEnd : kEscapedEscape;
    byte = kEscape;
  }
  UDR0 = byte;
}

namespace line {

void begin() {
  UCSR0A = _BV(U2X0);
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);  // 8 bits, no parity, one stop bit
  UBRR0 = (F_CPU / 4 / LINE_BAUD - 1) / 2;
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

bool receive(protocol::Kind& kind, protocol::Payload& payload) {
  for (uint8_t n = 0; n < kBytesInAPass && inbox_tail != inbox_head; ++n) {
    const uint8_t byte = inbox[inbox_tail];
    inbox_tail = (inbox_tail + 1) & (kInboxSize - 1);
    if (byte != kEnd) {
      add_to_frame(byte);
    } else if (finish_frame(kind, payload)) {
      return true;
    }
  }
  return false;
}

bool open_frame(protocol::Kind kind, uint8_t size) {
  const uint8_t room = outbox_tail - outbox_head - 1;
  if (room < size + 2) return false;
  outbox_draft = outbox_head;
  outbox[outbox_draft++] = size + 1;
  outbox[outbox_draft++] = protocol::kVersion << 4 | uint8_t(kind);
  return true;
}

void put_bytes(const void* bytes, uint8_t size) {
  const uint8_t* next = static_cast<const uint8_t*>(bytes);
  uint8_t at = outbox_draft;
  while (size--) outbox[at++] = *next++;
  outbox_draft = at;
}

void close_frame() {
  outbox_head = outbox_draft;
  UCSR0B |= _BV(UDRIE0);
}

bool is_idle() { return !(UCSR0B & _BV(UDRIE0)); }

}  // namespace line
