"""`generate --realtime` into a serial port, which a pseudo-terminal stands in for."""

import os
import pty
import select
import subprocess
import termios
import time


def test_a_serial_port_gets_the_records_rows_and_none_before_its_time(biosim):
    expected = biosim.write("ecg afib --rate 250 --duration 2", "record.csv").read_bytes()
    ours, theirs = pty.openpty()
    flags = (
        f"generate ecg afib --rate 250 --duration 2 --realtime --baud 57600 -o {os.ttyname(theirs)}"
    )
    start, received = time.monotonic(), b""
    with subprocess.Popen([biosim.program, *flags.split()]) as running:
        while len(received) < len(expected) and select.select([ours], [], [], 30)[0]:
            received += os.read(ours, 4096)
            assert (received.count(b"\n") - 2) / 250 <= time.monotonic() - start
    assert (received, running.returncode) == (expected, 0)
    assert termios.tcgetattr(theirs)[5] != termios.B38400
