"""Starts atrial fibrillation, and prints the heart rate for three seconds."""

import json
import sys

from websockets.sync.client import connect

with connect(sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:8080/ws") as socket:
    socket.send(json.dumps({"type": "start", "signal": "ecg", "condition": "afib"}))
    metrics = (message["data"] for message in map(json.loads, socket) if "data" in message)
    for _ in range(12):
        print(next(metrics).get("hr"))
