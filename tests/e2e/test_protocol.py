# SPDX-License-Identifier: MIT
"""JSON-RPC 2.0, to the letter."""

import json
import os
import re
import socket
import subprocess

import jsonrpclib
import pytest

from harness import BLACK, LCD, SOURCE, SSD1683, WHITE, rect, wait_until

HELLO = b'{"jsonrpc":"2.0","id":1,"method":"hello"}'


def request(method, id=None, **params):
    return {"jsonrpc": "2.0", "method": method, "params": params, **({"id": id} if id else {})}


def line(value):
    return json.dumps(value).encode() + b"\n"


def exchange(client, data):
    client.send_raw(data + b"\n")
    return client.read()


def test_ids_come_back_as_sent(start):
    client = start(LCD).client
    for id in [0, -7, 1.5, 2**53 - 1, 10**15, "", "é\"\n", None]:
        answer = exchange(client, line({"jsonrpc": "2.0", "id": id, "method": "hello"}))
        assert answer["id"] == id and type(answer["id"]) is type(id) and "result" in answer


def test_malformed_messages_get_the_standard_errors(start):
    client = start(LCD).client
    parse, invalid, unknown, params = -32700, -32600, -32601, -32602
    for data, code, cause in [
        (b'{"jsonrpc":', parse, "not valid JSON"),
        (HELLO + b"junk", parse, "unexpected character"),
        (HELLO + HELLO, parse, "follows the end"),
        (HELLO.replace(b"hello", b"hel\xfflo"), parse, "UTF-8"),
        (HELLO.replace(b"hello", b"hello\\u0000x"), parse, "\\u0000"),
        (HELLO.replace(b"hello", b"hello\\uZZZZ"), parse, "hexadecimal"),
        (HELLO.replace(b"hello", b"hello\\ud800"), parse, "not valid JSON"),
        (HELLO.replace(b"hello", b"hel\tlo"), parse, "control character"),
        (HELLO.replace(b"hello", b"hello\0"), parse, "control character"),
        (HELLO.replace(b":1,", b":1e999,"), parse, "too large"),
        (HELLO.replace(b":1,", b":012,"), parse, "malformed number"),
        (HELLO.replace(b":1,", b":1.,"), parse, "malformed number"),
        (HELLO.replace(b":1,", b':1,"id":2,'), parse, "twice"),
        (HELLO.replace(b":1,", b":true,"), invalid, '"id"'),
        (HELLO.replace(b":1,", b":9007199254740993,"), invalid, '"id"'),
        (HELLO.replace(b"2.0", b"1.0"), invalid, '"jsonrpc"'),
        (HELLO.replace(b"method", b"Method"), invalid, 'did you mean "method"'),
        (b'{"jsonrpc":"2.0","method":1}', invalid, '"method"'),
        (b'{"jsonrpc":"2.0","id":1,"method":"hello","params":7}', invalid, '"params"'),
        (b"[]", invalid, "at least one"),
        (b"7", invalid, "object"),
        (HELLO.replace(b"hello", b"helo"), unknown, 'did you mean "hello"'),
        (b'{"jsonrpc":"2.0","id":1,"method":"status","params":["desk"]}', params, "named fields"),
        (line(request("status", 1, pannel="desk")), params, 'did you mean "panel"'),
        (line(request("layer.set", 1, name="a", x=1.5)), params, "whole number"),
        (line(request("refresh", 1, mode="ful")), params, 'did you mean "full"'),
        (line(request("status", 1, panel="dsek")), 1, 'did you mean "desk"'),
    ]:
        error = exchange(client, data)["error"]
        assert error["code"] == code and cause in error["message"], data


def test_notifications_act_and_are_never_answered(start):
    daemon = start(LCD)
    for notification in [request("draw", ops=[rect(0, 0, 4, 4)], refresh="auto"), request("nope"),
                         request("status", panel="nope"), [request("hello"), request("sleep")]]:
        daemon.client.send_raw(line(notification))
    assert exchange(daemon.client, line(request("wake", "last")))["id"] == "last"
    assert daemon.glass().getpixel((0, 0)) == BLACK


def test_a_batch_runs_in_order_and_is_answered_as_one(start):
    daemon = start(SSD1683)
    answers = exchange(daemon.client, line([
        request("draw", "text", ops=[{"op": "text", "x": 0, "y": 0, "text": "Hi"}]),
        request("draw", ops=[rect(0, 0, 99, 99, "white")]),
        1,
        request("refresh", "glass"),
        request("nope", "unknown")]))
    by_id = {answer["id"]: answer for answer in answers}
    assert len(answers) == 4 and by_id["glass"]["result"] == {"frame": 2, "refresh": "full"}
    assert [by_id[id]["error"]["code"] for id in (None, "unknown")] == [-32600, -32601]
    assert daemon.glass().getcolors() == [(400 * 300, WHITE)]


def test_lines_may_arrive_in_any_pieces_and_with_any_ending(start):
    client = start(LCD).client
    for byte in b"\xef\xbb\xbf" + HELLO + b"\r\n\r\n  \n" + HELLO:
        client.send_raw(bytes([byte]))
    client.socket.shutdown(socket.SHUT_WR)
    assert [client.read()["result"]["name"] for _ in range(2)] == ["epdd", "epdd"]
    assert client.lines.read() == b""


def test_socat_gets_its_reply_after_half_closing(start):
    daemon = start(SSD1683, sim_time_scale=0.03)
    done = subprocess.run(["socat", "-t", "60", "-", f"UNIX-CONNECT:{daemon.socket}"], timeout=50,
                          input=line(request("refresh", 1)), capture_output=True, check=True)
    assert json.loads(done.stdout)["result"]["refresh"] == "full"


def test_what_was_sent_before_hanging_up_takes_effect(start):
    daemon = start(LCD)
    client = daemon.connect()
    client.send_raw(b"".join(line(request("draw", i + 1, ops=[rect(i, 0, 1, 1)], refresh="auto"))
                             for i in range(128)))
    client.close()
    wait_until(lambda: daemon.status()["shown_frame"] == 128)
    assert daemon.glass().crop((0, 0, 128, 1)).getcolors() == [(128, BLACK)]


def test_descriptors_go_to_their_own_message(start):
    daemon = start(LCD)
    client, requests = daemon.client, []
    for x in range(40):
        fd = os.memfd_create("pixel")
        os.write(fd, b"\xff" if x % 3 else b"\x00")
        op = {"op": "pixels", "format": "grey", "fd": 0, "x": x, "y": 0, "w": 1, "h": 1}
        client.send_raw(line(request("hello")))
        requests.append(f"draw {x}")
        draw = line(request("draw", requests[-1], ops=[op]))
        client.send_raw(draw + line(request("hello")), [fd])
        os.close(fd)
    for id in requests:
        client.reply(id)
    daemon.call("refresh")
    assert [daemon.glass().getpixel((x, 0)) for x in range(40)] == [
        WHITE if x % 3 else BLACK for x in range(40)]


def test_only_regular_files_are_taken(start):
    daemon = start(LCD)
    reading, writing = os.pipe()
    error = daemon.error("draw", [reading], ops=[{"op": "image", "fd": 0}])
    os.close(reading)
    assert "not a regular file" in error.message
    daemon.call("hello")
    with pytest.raises(BrokenPipeError):
        os.write(writing, b"the daemon has closed its copy")
    os.close(writing)


class LineTransport:
    """All that jsonrpclib needs to know of our framing."""

    def __init__(self, client):
        self.client = client

    def push_headers(self, headers):
        pass

    def request(self, host, handler, body, verbose=False):
        self.client.send_raw(body.encode() + b"\n")
        sent = json.loads(body)
        expects_reply = isinstance(sent, list) or "id" in sent
        return self.client.lines.readline().decode() if expects_reply else ""


def test_a_stock_client_library(start):
    daemon = start(LCD)
    proxy = jsonrpclib.ServerProxy("http://epdd", transport=LineTransport(daemon.client))
    assert proxy.hello()["name"] == "epdd"
    proxy._notify.layer.set(name="top")
    with pytest.raises(jsonrpclib.ProtocolError, match="unknown method"):
        proxy.paint()

    batch = jsonrpclib.MultiCall(proxy)
    batch.draw(layer="top", ops=[rect(0, 0, 4, 4)])
    batch.refresh()
    assert [result["refresh"] for result in batch()] == ["none", "full"]
    assert daemon.glass().getpixel((0, 0)) == BLACK


def is_part_of(part, whole):
    if not isinstance(part, dict):
        return part == whole
    return all(key in whole and is_part_of(value, whole[key]) for key, value in part.items())


def test_the_examples_in_the_manual(start):
    client = start(SSD1683).client
    blocks = re.findall(r"```jsonrpc\n(.*?)```", (SOURCE / "docs/protocol.md").read_text(), re.S)
    pairs = re.findall(r"→(.*?)←([^→]*)", "".join(blocks), re.S)
    assert len(pairs) >= 5
    for sent, expected in pairs:
        answer = exchange(client, sent.replace("\n", "").encode())
        assert is_part_of(json.loads(expected), answer), answer
