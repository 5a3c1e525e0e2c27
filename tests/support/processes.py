"""The system's table of processes."""

import ctypes
import struct
import sys

CAN_LIST_CHILDREN = sys.platform in ("linux", "win32")


def children_of(pid):
    if sys.platform == "linux":
        with open(f"/proc/{pid}/task/{pid}/children") as children:
            return list(map(int, children.read().split()))
    kernel, found = ctypes.windll.kernel32, []
    layout = struct.Struct("III P II I iI 520s 0P")  # PROCESSENTRY32W
    entry = ctypes.create_string_buffer(struct.pack("I", layout.size), layout.size)
    snapshot = kernel.CreateToolhelp32Snapshot(2, 0)
    while kernel.Process32NextW(snapshot, entry):
        _, _, child, _, _, _, parent, *_ = layout.unpack(entry.raw)
        found += [child] * (parent == pid)
    kernel.CloseHandle(snapshot)
    return found
