"""Starts atrial fibrillation, and prints the heart rate for three seconds."""

import json
import sys

from websockets.sync.client import connect

with connect(sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:8080/ws") as socket:
    socket.send(json.dumps({"type": "start", "signal": "ecg", "condition": "afib"}))
    messages = map(json.loads, socket)
    if error := next(each for each in messages if each["type"] == "result").get("error"):
        sys.exit(error)
    for _ in range(12):
        print(next(each for each in messages if each["type"] == "metrics")["data"].get("hr"))
