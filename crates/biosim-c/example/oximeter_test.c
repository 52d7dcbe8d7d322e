/* Tests a small MAX30102 driver on a PC: it must read the set saturation, and notice a stall. */

#include <stdio.h>
#include <stdlib.h>

#include "biosim.h"

/* The board's two functions, which here go to a virtual chip. */

static BiosimChip *chip;

static void must(BiosimStatus status) {
    if (status != BIOSIM_OK) {
        puts(biosim_message(status));
        exit(1);
    }
}

static void i2c(const uint8_t *written, size_t written_count, uint8_t *read, size_t read_count) {
    must(biosim_chip_i2c(chip, 0x57, written, written_count, read, read_count));
}

static void delay_ms(uint32_t ms) { must(biosim_chip_wait_us(chip, 1000 * ms)); }

/* The firmware, which knows nothing of biosim. */

static void set_up(void) {
    static const uint8_t writes[][2] = {{0x0c, 0x24}, {0x0d, 0x24}, {0x0a, 0x27}, {0x09, 0x03}};
    for (size_t index = 0; index < sizeof writes / sizeof *writes; index++) i2c(writes[index], 2, NULL, 0);
}

/* Reads 100 samples a second for this long. Returns the saturation, or -1 if samples were lost. */
static float measure(int seconds) {
    float lowest[2] = {1e9f, 1e9f}, highest[2] = {0, 0};
    for (int poll = 0; poll < 10 * seconds; poll++) {
        uint8_t pointers[3], bytes[6];
        delay_ms(100);
        i2c((const uint8_t[]){0x04}, 1, pointers, 3);
        if (pointers[1] > 0) return -1;
        for (int unread = (pointers[0] - pointers[2]) & 31; unread > 0; unread--) {
            i2c((const uint8_t[]){0x07}, 1, bytes, 6);
            for (int led = 0; led < 2; led++) {
                float counts = (float)((bytes[3 * led] & 3) << 16 | bytes[3 * led + 1] << 8 | bytes[3 * led + 2]);
                if (counts < lowest[led]) lowest[led] = counts;
                if (counts > highest[led]) highest[led] = counts;
            }
        }
    }
    float ratio = (1 - lowest[0] / highest[0]) / (1 - lowest[1] / highest[1]);
    return (-45.06f * ratio + 30.354f) * ratio + 94.845f;
}

/* The test. */

int main(void) {
    static unsigned char for_model[BIOSIM_PPG_BYTES], for_chip[BIOSIM_CHIP_BYTES];
    BiosimModel *finger;
    must(biosim_init(&BIOSIM_PPG, "normal", 200, for_model, sizeof for_model, &finger));
    must(biosim_set(finger, "spo2", 88));
    must(biosim_chip_init("max30102", finger, for_chip, sizeof for_chip, &chip));

    set_up();
    float saturation = measure(4);
    must(biosim_chip_fault(chip, "stalled-host", 500, 0));
    int has_noticed = measure(1) < 0;

    char problems[512];
    must(biosim_chip_problems(chip, problems, sizeof problems));
    printf("88 %% reads %.1f %%. After a stall, the chip says:\n%s\n", saturation, problems);
    return saturation > 87 && saturation < 89 && has_noticed ? 0 : 1;
}
