# Starts a program on QEMU's Xtensa simulator, and gives it `put` and `quit`.

    .macro simulator_call number
    movi a2, \number
    .byte 0x00, 0x51, 0x00          # SIMCALL, which LLVM does not know
    .endm

# LLVM calls only with CALLX8, so only windows of eight registers are ever saved and restored.
# a9 is the callee's stack pointer, below which the ABI keeps a0 to a3. The rest go below the caller's.
    .macro move_window operation, scratch
    \operation a1, a9, -12
    \operation a0, a9, -16
    l32e \scratch, a1, -12
    \operation a2, a9, -8
    \operation a3, a9, -4
    \operation a4, \scratch, -32
    \operation a5, \scratch, -28
    \operation a6, \scratch, -24
    \operation a7, \scratch, -20
    .endm

    .section .vectors, "ax"
vectors:
    .org 0x80
    move_window s32e, a0
    rfwo
    .org 0xc0
    move_window l32e, a7
    rfwu

    .section .literal.reset, "ax"
    .p2align 2
.Lvectors:   .long vectors
.Lstack_top: .long stack_top
.Lstart:     .long start
.Lstatus:    .long 0x40020          # Window overflow on, in user mode

    .section .text.reset, "ax"
    .global reset, put, quit
    .p2align 2
reset:
    movi a0, 0
    movi a2, 1
    wsr a0, windowbase
    wsr a2, windowstart
    wsr a2, cpenable                # The floating-point unit
    l32r a2, .Lvectors
    wsr a2, vecbase
    l32r a2, .Lstatus
    wsr a2, ps
    rsync
    # The first frame needs a caller's stack pointer too.
    l32r a2, .Lstack_top
    addi a1, a2, -32
    s32e a2, a1, -12
    l32r a8, .Lstart
    callx8 a8

    .p2align 2
put:
    entry a1, 48
    s8i a2, a1, 0
    movi a3, 1                      # One byte, from the stack, to the standard output
    or a4, a1, a1
    movi a5, 1
    simulator_call 4
    retw

    .p2align 2
quit:
    entry a1, 32
    or a3, a2, a2
    simulator_call 1
