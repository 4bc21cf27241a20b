#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Shows its arguments as text, with nothing but the standard library."""
import json
import os
import socket
import sys

text: str = " ".join(sys.argv[1:]) or "Hello from Python"
ops: list[dict[str, object]] = [
    {"op": "clear"},
    {"op": "text", "text": text, "fit": True, "align": "center", "valign": "middle"},
]
request = {"jsonrpc": "2.0", "id": 1, "method": "draw", "params": {"ops": ops, "refresh": "auto"}}

with socket.socket(socket.AF_UNIX) as daemon:
    daemon.connect(os.environ.get("EPDD_SOCKET") or "/run/epdd/epdd.sock")
    daemon.sendall(json.dumps(request).encode() + b"\n")
    reply = json.loads(daemon.makefile("rb").readline())
sys.exit(reply["error"]["message"] if "error" in reply else 0)
