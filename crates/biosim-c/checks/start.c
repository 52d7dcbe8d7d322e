/* What the emulated Cortex-M4F does before newlib starts. */

#include <stdint.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xe000ed88)

extern void _start(void);

static void reset(void) {
    COPROCESSOR_ACCESS |= 0xfu << 20;
    _start();
}

/* The top of the stack, and where to begin. */
__attribute__((section(".vectors"))) const uintptr_t vectors[] = {0x20400000, (uintptr_t)reset};
