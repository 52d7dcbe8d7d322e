// The tester's board in simavr: an ATmega2560, three buttons, a knob, an HD44780 and a listener on SPI.
//
//   bench FIRMWARE.elf STEP...     where a step is BUTTON:KNOB_MV:MILLISECONDS, and button -1 is none
//
// It prints "dac CYCLE BYTE..." as chip select rises, and "lcd TOP|BOTTOM" at the end of each step.
// Its last line is "stack BYTES".

#include <stdio.h>
#include <string.h>

#include <avr_adc.h>
#include <avr_ioport.h>
#include <avr_spi.h>
#include <parts/hd44780.h>
#include <sim_avr.h>
#include <sim_elf.h>

enum { CYCLES_PER_MS = 16000, PRESS_MS = 80, SUPPLY_MV = 5000, SECOND_ROW = 0x40 };

static avr_t *chip;
static hd44780_t lcd;
static int is_selected;
static unsigned lowest_stack = 0xFFFF;

static avr_irq_t *pin(char port, int bit) {
  return avr_io_getirq(chip, AVR_IOCTL_IOPORT_GETIRQ(port), bit);
}

static unsigned char frame[8];
static unsigned frame_length;

static void on_byte(avr_irq_t *irq, uint32_t byte, void *unused) {
  if (is_selected && frame_length < sizeof frame) frame[frame_length++] = byte;
}

static void on_select(avr_irq_t *irq, uint32_t level, void *unused) {
  if (level && frame_length > 0) {
    printf("dac %llu", (unsigned long long)chip->cycle);
    for (unsigned index = 0; index < frame_length; index++) printf(" %u", frame[index]);
    printf("\n");
    frame_length = 0;
  }
  is_selected = !level;
}

// Outside parts, unlike the chip's own pull-ups, decide what an input reads.
static void hold_button(int button) {
  avr_ioport_external_t levels = {.name = 'C', .mask = 7, .value = button < 0 ? 7 : 7 & ~(1 << button)};
  avr_ioctl(chip, AVR_IOCTL_IOPORT_SET_EXTERNAL('C'), &levels);
  for (int bit = 0; bit < 3; bit++) avr_raise_irq(pin('C', bit), bit != button);
}

static int run_for(int ms) {
  for (avr_cycle_count_t end = chip->cycle + (avr_cycle_count_t)ms * CYCLES_PER_MS; chip->cycle < end;) {
    int state = avr_run(chip);
    if (state == cpu_Done || state == cpu_Crashed) return 0;
    // While interrupts are off, the two halves of the pointer may be of different values.
    unsigned stack = chip->data[R_SPH] << 8 | chip->data[R_SPL];
    if (chip->sreg[S_I] && stack < lowest_stack) lowest_stack = stack;
  }
  return 1;
}

int main(int count, char **arguments) {
  static elf_firmware_t firmware;
  if (count < 3 || elf_read_firmware(arguments[1], &firmware) != 0) return 2;
  chip = avr_make_mcu_by_name("atmega2560");
  avr_init(chip);
  avr_load_firmware(chip, &firmware);
  chip->frequency = 1000 * CYCLES_PER_MS;
  chip->vcc = chip->avcc = SUPPLY_MV;

  hd44780_init(chip, &lcd, 16, 2);
  for (int bit = 0; bit < 4; bit++) avr_connect_irq(pin('A', bit), lcd.irq + IRQ_HD44780_D4 + bit);
  avr_connect_irq(pin('A', 4), lcd.irq + IRQ_HD44780_RS);
  avr_connect_irq(pin('A', 5), lcd.irq + IRQ_HD44780_E);
  avr_irq_register_notify(avr_io_getirq(chip, AVR_IOCTL_SPI_GETIRQ(0), SPI_IRQ_OUTPUT), on_byte, NULL);
  avr_irq_register_notify(pin('B', 0), on_select, NULL);

  for (int step = 2; step < count; step++) {
    int button, knob_mv, ms;
    if (sscanf(arguments[step], "%d:%d:%d", &button, &knob_mv, &ms) != 3) return 2;
    avr_raise_irq(avr_io_getirq(chip, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0), knob_mv);
    hold_button(button);
    if (!run_for(PRESS_MS)) return 1;
    hold_button(-1);
    if (!run_for(ms - PRESS_MS)) return 1;
    printf("lcd %.16s|%.16s\n", (char *)lcd.vram, (char *)lcd.vram + SECOND_ROW);
  }
  printf("stack %u\n", chip->ramend - lowest_stack);
  return 0;
}
