/* An ATmega328P under simavr, as a library for emulator.py.
 *
 * Three things in simavr 1.6 are replaced by what the data sheet says: an SPI byte takes its
 * eight clocks and not 100 us, a serial byte has ten bits and not eleven, and a pull-up does
 * not override what drives a pin.
 */
#include <stdlib.h>
#include <string.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_spi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>

enum { PINB = 0x23, SPCR = 0x4C, SPSR = 0x4D, SPDR = 0x4E, PCMSK0 = 0x6B };
enum { UCSR0A = 0xC0, UBRR0L = 0xC4, UDR0 = 0xC6, RAM = 0x100, PAINT = 0xA5, QUEUE = 1 << 16 };

typedef struct {
  avr_io_t io; /* first, for on_reset */
  avr_t *avr;
  avr_uart_t *uart;
  avr_spi_t *spi;
  avr_ioport_t *ports[3];
  void (*on_pins)(void);
  uint8_t (*on_spi)(uint8_t);
  uint8_t driven[3], levels[3]; /* from outside */
  uint8_t incoming[QUEUE], outgoing[QUEUE];
  uint16_t incoming_head, incoming_tail, outgoing_size;
  uint8_t received[2], received_size; /* the UART's own buffer */
  int overruns;
} board_t;

static void keep_quiet(avr_t *avr, const int level, const char *format, va_list arguments) {}

static avr_io_t *find(avr_t *avr, const char *kind, uint32_t irq_ioctl) {
  avr_io_t *io = avr->io_port;
  while (strcmp(io->kind, kind) || (irq_ioctl && io->irq_ioctl_get != irq_ioctl)) io = io->next;
  return io;
}

static uint8_t read_pins(avr_t *avr, avr_io_addr_t address, void *context) {
  board_t *board = context;
  int port = (address - PINB) / 3;
  uint8_t outside = board->driven[port] & ~avr->data[address + 1];
  return (board->levels[port] & outside) | (avr->data[address + 2] & ~outside);
}

static void write_pins(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
  if (avr->data[address] == value) return;
  avr->data[address] = value;
  ((board_t *)context)->on_pins();
}

static avr_cycle_count_t finish_spi(avr_t *avr, avr_cycle_count_t when, void *context) {
  board_t *board = context;
  board->spi->input_data_register = board->on_spi(avr->data[SPDR]);
  avr_raise_interrupt(avr, &board->spi->spi);
  return 0;
}

static void begin_spi(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *context) {
  static const int dividers[] = {4, 16, 64, 128};
  avr->data[SPDR] = byte;
  avr->data[SPSR] &= 0x7F;
  int divider = dividers[avr->data[SPCR] & 3] >> (avr->data[SPSR] & 1);
  avr_cycle_timer_register(avr, 8 * divider, finish_spi, context);
}

static void keep_sent_byte(avr_irq_t *irq, uint32_t byte, void *context) {
  board_t *board = context;
  board->outgoing[board->outgoing_size++] = byte;
}

static uint8_t read_received_byte(avr_t *avr, avr_io_addr_t address, void *context) {
  board_t *board = context;
  uint8_t byte = board->received[0];
  board->received[0] = board->received[1];
  if (board->received_size && --board->received_size) {
    avr_raise_interrupt(avr, &board->uart->rxc);
  } else {
    avr_regbit_clear(avr, board->uart->rxc.raised);
  }
  return byte;
}

static int cycles_a_byte(avr_t *avr) {
  return 10 * (avr->data[UBRR0L] + 1) * (avr->data[UCSR0A] & 2 ? 8 : 16);
}

/* The next byte of the host's has arrived in full. */
static avr_cycle_count_t receive_byte(avr_t *avr, avr_cycle_count_t when, void *context) {
  board_t *board = context;
  uint8_t byte = board->incoming[board->incoming_tail++];
  if (board->received_size == sizeof board->received) {
    board->overruns++;
  } else if (avr_regbit_get(avr, board->uart->rxen)) {
    board->received[board->received_size++] = byte;
    avr_raise_interrupt(avr, &board->uart->rxc);
  }
  return board->incoming_tail == board->incoming_head ? 0 : when + cycles_a_byte(avr);
}

/* By the reset pin or by the watchdog. */
static void on_reset(avr_io_t *io) {
  board_t *board = (board_t *)io;
  board->received_size = board->incoming_head = board->incoming_tail = 0;
  board->on_pins();
}

board_t *board_open(uint8_t *flash, int size, void (*on_pins)(void), uint8_t (*on_spi)(uint8_t)) {
  avr_global_logger_set(keep_quiet);
  board_t *board = calloc(1, sizeof *board);
  avr_t *avr = board->avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_loadcode(avr, flash, size, 0);
  avr->frequency = 16000000;
  avr->vcc = avr->avcc = 1023; /* so that a millivolt is a step of the converter */
  memset(avr->data + RAM, PAINT, avr->ramend + 1 - RAM);
  board->on_pins = on_pins;
  board->on_spi = on_spi;

  board->uart = (avr_uart_t *)find(avr, "uart", 0);
  board->uart->flags = 0;
  avr_irq_register_notify(board->uart->io.irq + UART_IRQ_OUTPUT, keep_sent_byte, board);
  avr->io[AVR_DATA_TO_IO(UDR0)].r.c = read_received_byte;
  avr->io[AVR_DATA_TO_IO(UDR0)].r.param = board;
  board->spi = (avr_spi_t *)find(avr, "spi", 0);
  avr->io[AVR_DATA_TO_IO(SPDR)].w.c = begin_spi;
  avr->io[AVR_DATA_TO_IO(SPDR)].w.param = board;
  for (int port = 0; port < 3; port++) {
    board->ports[port] = (avr_ioport_t *)find(avr, "port", AVR_IOCTL_IOPORT_GETIRQ('B' + port));
    avr->io[AVR_DATA_TO_IO(PINB + 3 * port)].r.c = read_pins;
    avr->io[AVR_DATA_TO_IO(PINB + 3 * port)].r.param = board;
    for (int address = PINB + 3 * port + 1; address < PINB + 3 * port + 3; address++) {
      avr->io[AVR_DATA_TO_IO(address)].w.c = write_pins; /* DDRx and PORTx */
      avr->io[AVR_DATA_TO_IO(address)].w.param = board;
    }
  }
  board->io = (avr_io_t){.kind = "board", .reset = on_reset};
  avr_register_io(avr, &board->io);
  return board;
}

void board_close(board_t *board) {
  avr_terminate(board->avr);
  free(board);
}

static avr_cycle_count_t end_run(avr_t *avr, avr_cycle_count_t when, void *context) { return 0; }

/* False if the program has crashed. */
int board_run(board_t *board, uint64_t until) {
  avr_t *avr = board->avr;
  if (until > avr->cycle) avr_cycle_timer_register(avr, until - avr->cycle, end_run, board);
  while (avr->cycle < until && avr->state == cpu_Running) {
    board->uart->cycles_per_byte = cycles_a_byte(avr);
    avr->run_cycle_limit = 1000; /* instructions run in batches, up to the next timer */
    avr->run(avr);
  }
  return avr->state == cpu_Running;
}

/* Bits 0 to 7 are port B, then come C and D. */
void board_drive(board_t *board, uint32_t driven, uint32_t levels) {
  for (int port = 0; port < 3; port++, driven >>= 8, levels >>= 8) {
    uint8_t changed = board->levels[port] ^ levels;
    board->driven[port] = driven;
    board->levels[port] = levels;
    if (changed & board->avr->data[PCMSK0 + port]) {
      avr_raise_interrupt(board->avr, &board->ports[port]->pcint);
    }
  }
}

void board_set_analog(board_t *board, int channel, int reading) {
  avr_raise_irq(avr_io_getirq(board->avr, AVR_IOCTL_ADC_GETIRQ, channel), reading);
}

void board_send(board_t *board, const uint8_t *bytes, int size) {
  if (board->incoming_tail == board->incoming_head) {
    avr_cycle_timer_register(board->avr, cycles_a_byte(board->avr), receive_byte, board);
  }
  while (size--) board->incoming[board->incoming_head++] = *bytes++;
}

int board_take(board_t *board, uint8_t *bytes) {
  int size = board->outgoing_size;
  memcpy(bytes, board->outgoing, size);
  board->outgoing_size = 0;
  return size;
}

void board_reset(board_t *board) { avr_reset(board->avr); }
uint8_t *board_data(board_t *board) { return board->avr->data; }
uint64_t *board_cycle(board_t *board) { return &board->avr->cycle; }
int board_overruns(board_t *board) { return board->overruns; }
