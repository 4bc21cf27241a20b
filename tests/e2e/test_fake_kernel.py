# SPDX-License-Identifier: MIT
"""The stand-in kernel refuses what the real one does; else the Linux port's tests prove little."""

import ast
import os
import subprocess
import sys

import pytest

from harness import PATIENCE
from kernel import Kernel

PRELUDE = """
import ctypes, errno, fcntl, os, struct
data = ctypes.create_string_buffer(8192)
ioctl = ctypes.CDLL(None, use_errno=True).ioctl

def call(fd, direction, kind, number, argument):
    size = len(argument) if len(argument) < 1 << 14 else 0
    request = direction << 30 | size << 16 | kind << 8 | number
    memory = (ctypes.c_char * len(argument)).from_buffer(argument)
    result = ioctl(fd, ctypes.c_ulong(request), memory)
    return result if result >= 0 else errno.errorcode[ctypes.get_errno()]

def spi(name="0.0"):
    return os.open("/dev/spidev" + name, os.O_RDWR)

def send(fd, *lengths, bits=8, lanes=1):
    return call(fd, 1, 0x6b, 0, bytearray(b"".join(
        struct.pack("QQIIHBBBBBB", ctypes.addressof(data), 0, length, 0, 0, bits, 0, lanes, 0, 0, 0)
        for length in lengths)))

def set_mode(fd, mode):
    word = bytearray(struct.pack("I", mode))
    return call(fd, 1, 0x6b, 5, word) or call(fd, 2, 0x6b, 5, word) or struct.unpack("I", word)[0]

def take(offset):
    wish = bytearray(struct.pack("64I32s272xII20xi", offset, *[0] * 63, b"test", 1, 0, -1))
    return call(os.open("/dev/gpiochip4", os.O_RDWR), 3, 0xb4, 7, wish)
"""

RULES = {
    "send(spi(), 4096), send(spi(), 4097)": (4096, "EMSGSIZE"),
    "send(spi(), 4, 3968), send(spi(), 4, 4092)": (3972, "EMSGSIZE"),
    "send(spi(), *[1] * 32), send(spi(), *[1] * 33), send(spi(), *[1] * 512)": (32, "EMSGSIZE", 0),
    "send(spi(), 2, bits=9)": "EINVAL",
    "set_mode(spi(), 0x200), send(spi(), 4, lanes=4)": (0, "EINVAL"),
    "set_mode(spi('2.0'), 0x200), send(spi('2.0'), 4, lanes=4)": (0x200, 4),
    "set_mode(spi('1.0'), 3), set_mode(spi('1.0'), 0x10)": ("EINVAL", "EINVAL"),
    "take(8), take(17), take(17), take(54)": ("EBUSY", 0, "EBUSY", "EINVAL"),
}


@pytest.fixture
def kernel(new_daemon):
    daemon = new_daemon()
    daemon.log_file.touch()
    kernel = Kernel(daemon.folder, "")
    yield kernel
    kernel.stop()


def test_the_kernels_rules(kernel):
    script = PRELUDE + "print([" + ", ".join(f"({rule})" for rule in RULES) + "])"
    done = subprocess.run([sys.executable, "-c", script], env={**os.environ, **kernel.env},
                          stdout=subprocess.PIPE, text=True, check=True, timeout=PATIENCE)
    assert dict(zip(RULES, ast.literal_eval(done.stdout))) == RULES
    assert kernel.status()["bytes"] == 4096 + 3972 + 32 + 4
    assert kernel.status()["lines"][17]["consumer"] == ""
