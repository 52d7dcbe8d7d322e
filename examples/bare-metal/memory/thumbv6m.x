/* QEMU's microbit, as it is made or with more memory */
MEMORY {
  FLASH : ORIGIN = 0x00000000, LENGTH = DEFINED(stock_memory) ? 256K : 1M
  RAM : ORIGIN = 0x20000000, LENGTH = DEFINED(stock_memory) ? 16K : 64K
}
