/* For QEMU's machine `sim`. A load of a literal reaches only 256 KB back, so each pool stays before its function. */
ENTRY(reset)
SECTIONS {
  . = 0x100000;
  .vectors : { KEEP(*(.vectors)) }
  .text : ALIGN(4) { *(.literal .literal.* .text .text.*) }
  .data : ALIGN(16) { *(.rodata .rodata.* .data .data.* .bss .bss.*) }
  stack_top = ALIGN(16) + 1M;
}
