"""Runs `biosim serve` on a free port, by default of the loopback."""

import json
import os
import subprocess
import urllib.request
from contextlib import contextmanager

from websockets.sync.client import connect


class Server:
    def __init__(self, process):
        self.process = process
        self.url = self.read_until("web monitor: ").split()[-1]
        self.port = int(self.url.split(":")[-1].strip("/"))
        self.ws_url = f"ws://127.0.0.1:{self.port}/ws"

    def read_until(self, text):
        return next(line for line in self.process.stdout if text in line)

    def type(self, line):
        print(line, file=self.process.stdin, flush=True)

    def connect(self, query="", **options):
        return connect(self.ws_url + query, proxy=None, **options)

    def status(self, query=""):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return json.load(opener.open(f"{self.url}api/status{query}"))


@contextmanager
def serving(*options, port=0, stderr=None):
    command = [os.environ["BIOSIM"], "serve", "--port", str(port), *options]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": stderr}
    with subprocess.Popen(command, **pipes, encoding="utf-8") as run:
        try:
            yield Server(run)
        finally:
            run.kill()


def messages(socket):
    while True:
        yield json.loads(socket.recv(timeout=20))


def next_of(socket, kind):
    return next(message for message in messages(socket) if message["type"] == kind)


def ask(socket, **command):
    socket.send(json.dumps(command))
    return next_of(socket, "result")
