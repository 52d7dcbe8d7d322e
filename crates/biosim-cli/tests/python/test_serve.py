"""`biosim serve`, through the `websockets` package and a pseudo-terminal."""

import asyncio
import fcntl
import json
import os
import pty
import select
import signal
import socket as sockets
import subprocess
import sys
import time
from contextlib import ExitStack
from itertools import islice, pairwise, takewhile
from pathlib import Path

import pytest
from serving import ask, messages, next_of, serving
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed, InvalidStatus


def test_a_plain_client_gets_samples_and_metrics_at_their_rates(server):
    with server.connect() as socket:
        assert next(messages(socket))["state"] == "cover"
        began = time.monotonic()
        assert ask(socket, type="start", signal="ecg", condition="normal")["ok"]
        heard = list(takewhile(lambda each: each.get("timestamp", 0) < 5000, messages(socket)))
        assert time.monotonic() - began > 5, "it ran ahead of real time"
    samples = [each for each in heard if each["type"] == "signal"]
    assert [each["timestamp"] for each in samples] == list(range(0, 5000, 10))
    assert all(list(each) == ["type", "signal", "value", "dac", "timestamp"] for each in samples)
    beats = [now["timestamp"] for last, now in pairwise(samples) if last["dac"] < 191 == now["dac"]]
    assert {later - earlier for earlier, later in pairwise(beats)} == {800}
    metrics = [each for each in heard if each["type"] == "metrics"]
    assert len(metrics) in (19, 20) and metrics[-1]["signal"] == "ECG"
    expected = {"hr": 75, "rr": 800, "qrsAmplitude": 1, "stDeviation": pytest.approx(0, abs=0.005)}
    assert all({name: each["data"][name] for name in expected} == expected for each in metrics)


def test_the_documented_client_prints_heart_rates_or_the_refusal(server):
    client = [sys.executable, Path(__file__).parents[2] / "examples/watch.py"]
    printed = subprocess.check_output([*client, server.ws_url], timeout=30)
    assert [60 < int(line) < 180 for line in printed.split()] == [True] * 12
    with serving("--pin", "2468") as locked:
        run = subprocess.run([*client, locked.ws_url], timeout=30, capture_output=True, check=False)
    assert run.returncode == 1 and b"unlock" in run.stderr


def test_the_console_and_the_web_show_each_others_changes(server):
    with server.connect() as socket:
        next_of(socket, "state")
        server.type("start ppg low-spo2")
        assert next_of(socket, "state")["settings"]["spo2"] == 85
        assert ask(socket, type="set", setting="hr", value=101)["ok"]
        assert server.read_until("hr=101").startswith("status: running ppg low-spo2")


def test_bad_frames_get_an_error_and_the_signal_goes_on(server):
    with server.connect() as watching, server.connect() as socket:
        assert ask(socket, type="start", signal="emg")["ok"]
        for frame, reason in [("{", "not one JSON object"), (b"{}", "not binary")]:
            socket.send(frame)
            assert reason in next_of(socket, "result")["error"]
        assert (
            "outside 20 to 50 %" in ask(socket, type="set", setting="excitation", value=99)["error"]
        )
        socket.send(['{"type":', '"play"}'])
        assert next_of(socket, "result")["ok"] and socket.ping().wait(20)

        socket.send(" " * 100_000)
        assert next_of(socket, "result")["error"] == "a command is at most 512 bytes"
        with pytest.raises(ConnectionClosed) as closed:
            next_of(socket, "result")
        assert closed.value.rcvd.code == 1009

        samples = (each["timestamp"] for each in messages(watching) if each["type"] == "signal")
        assert [next(samples) for _ in range(200)] == list(range(0, 2000, 10))


def frame(first, payload, masked=True):
    size = [len(payload)] if len(payload) < 126 else [126, *len(payload).to_bytes(2, "big")]
    return bytes([first, size[0] | 128 * masked, *size[1:]]) + bytes(4 * masked) + payload


@pytest.mark.parametrize(
    "bad",
    [frame(0x81, b"{}", masked=False), frame(0xC1, b"{}"), frame(0x89, bytes(200))],
    ids=["unmasked", "reserved bit", "long ping"],
)
def test_a_frame_that_the_standard_forbids_closes_the_socket(server, bad):
    with server.connect() as socket:
        socket.socket.sendall(bad)
        assert not next_of(socket, "result")["ok"]
        with pytest.raises(ConnectionClosed) as closed:
            next_of(socket, "result")
        assert closed.value.rcvd.code == 1002


def test_a_ping_between_fragments_is_answered_and_the_command_carried_out(server):
    with server.connect() as socket:
        socket.socket.sendall(frame(0x01, b'{"type":"start",'))
        assert socket.ping().wait(20)
        socket.socket.sendall(frame(0x80, b'"signal":"ecg"}'))
        assert next_of(socket, "result")["ok"]


def test_another_sites_page_is_refused(server):
    server.connect(origin=server.url.rstrip("/")).close()
    with pytest.raises(InvalidStatus, match="403"):
        server.connect(origin="http://example.org")


def test_one_client_past_the_limit_is_refused_until_another_leaves(server):
    with ExitStack() as stack:
        clients = [stack.enter_context(server.connect()) for _ in range(64)]
        assert next_of(clients[-1], "state") and server.status()["clients"] == 64
        with pytest.raises(InvalidStatus, match="503"):
            server.connect()
        clients[0].close()
        with server.connect() as late:
            assert ask(late, type="start", signal="resp")["ok"]


def test_no_signal_is_lost_while_the_computer_does_something_else(server):
    with server.connect() as socket:
        began = time.monotonic()
        assert ask(socket, type="start", signal="ecg")["ok"]
        for _ in range(3):
            time.sleep(0.3)
            server.process.send_signal(signal.SIGSTOP)
            time.sleep(0.9)
            server.process.send_signal(signal.SIGCONT)
        passed_ms = 1000 * (time.monotonic() - began)
        heard = list(takewhile(lambda each: each.get("timestamp", 0) < 4000, messages(socket)))
    status = server.status()
    stamps = [each["timestamp"] for each in heard if each["type"] == "signal"]
    assert stamps == list(range(0, 4000, 10))
    assert status["underruns"] == 0 and status["uptimeMs"] > passed_ms


def test_a_student_can_neither_steer_nor_read_the_answer():
    with serving("--pin", "2468", "--scenario", "hyperkalaemia") as server:
        server.type("change vt")
        server.read_until("bedside vt")
        for query in ("", "?student"):
            with server.connect(query) as socket:
                assert ask(socket, type="subscribe", stream="batches")["ok"]
                heard = json.dumps([*islice(messages(socket), 40), server.status(query)]).lower()
                assert '"hr"' in heard and "batch" in heard
                assert [
                    word for word in ('"vt"', "tachy", "kalaem", "potass") if word in heard
                ] == []
                for kind in ("stop", "shock", "reveal", "scenario"):
                    assert not ask(socket, type=kind)["ok"]
                assert ask(socket, type="unlock", pin="2468")["ok"] == (query == "")


def resident_kb(server):
    lines = Path(f"/proc/{server.process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS"))


def test_fifty_clients_for_a_minute_with_one_that_does_not_read():
    async def watch(server):
        async with connect(server.ws_url, proxy=None) as socket:
            stamps = []
            while len(stamps) < 6000:
                message = json.loads(await socket.recv())
                stamps += [message["timestamp"]] if message["type"] == "signal" else []
            return stamps[-1] - stamps[0]

    async def crowd(server):
        watchers = asyncio.gather(*(watch(server) for _ in range(49)))
        await asyncio.sleep(10)
        early_kb = resident_kb(server)
        await asyncio.sleep(45)
        return server.status()["clients"], resident_kb(server) - early_kb, await watchers

    with serving() as server:
        narrow = sockets.socket()
        narrow.setsockopt(sockets.SOL_SOCKET, sockets.SO_RCVBUF, 4096)
        narrow.connect(("127.0.0.1", server.port))
        with server.connect(sock=narrow, ping_interval=None) as stalled:
            assert ask(stalled, type="start", signal="patient")["ok"]
            clients, growth_kb, spans_ms = asyncio.run(crowd(server))
            print(f"memory grew by {growth_kb} kB to {resident_kb(server)} kB; {server.status()}")
            assert (clients, server.status()["underruns"], spans_ms) == (50, 0, [59_990] * 49)
            assert growth_kb < 256
            assert next_of(stalled, "gap")["lostMs"] > 40_000


def test_a_display_on_a_serial_port_is_drawn_and_steers():
    display, port = pty.openpty()
    page, unread = 0, b""

    def instructions():
        nonlocal page, unread
        while select.select([display], [], [], 20)[0]:
            *whole, unread = (unread + os.read(display, 4096)).split(b"\xff\xff\xff")
            for instruction in whole:
                if instruction.startswith(b"page "):
                    page = int(instruction[5:])
                elif instruction == b"sendme":
                    os.write(display, bytes([0x66, page, 255, 255, 255]))
                yield instruction

    with serving("--nextion", os.ttyname(port)) as server:
        server.type("start ecg bradycardia")
        sent = instructions()
        assert b"nhr.val=50" in sent and b"add 1,0,191" in sent and page == 5
        os.write(display, bytes([0x65, 5, 4, 1, 255, 255, 255]))
        assert b"page 2" in sent and server.status()["state"] == "stopped"


def baud_of(terminal):
    """From Linux's TCGETS2, whose last field is the output rate."""
    return int.from_bytes(fcntl.ioctl(terminal, 0x802C542A, bytes(44))[-4:], sys.byteorder)


def test_an_empty_display_at_9600_baud_is_found_raised_and_drawn_on():
    display, port = pty.openpty()
    speed, unread = 9600, b""
    answers = {b"sendme": b"\x66\x00", b"connect": b"comok 1,30601-0,NX4832T035_011R,163"}

    def instructions():
        nonlocal speed, unread
        while select.select([display], [], [], 20)[0]:
            *whole, unread = (unread + os.read(display, 4096)).split(b"\xff\xff\xff")
            for instruction in whole:
                if baud_of(port) != speed:
                    instruction = b""
                elif instruction == b"baud=115200":
                    speed = 115200
                elif instruction in answers:
                    os.write(display, answers[instruction] + b"\xff\xff\xff")
                yield instruction

    with serving("--nextion", os.ttyname(port)) as server:
        server.type("start ecg bradycardia")
        assert any(
            each.endswith(b'"ecg bradycardia, running"') for each in islice(instructions(), 200)
        )
        assert "480 x 320" in server.read_until("note: ") and speed == 115200
