"""The real `pentaglot` process on a hidden Windows console. Run as a script, this is that console's owner."""

import ctypes
import json
import struct
import subprocess
import sys

from pentaglot_server.processes import own_command


def in_console(*arguments, keys=()):
    """The exit code and the screen's lines. `keys` has texts, and the numbers of virtual keys."""
    job = json.dumps([[*own_command(), *map(str, arguments)], list(keys)])
    done = subprocess.run(
        [sys.executable, "-P", __file__],
        input=job.encode(),
        capture_output=True,
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    assert done.stderr == b""
    return tuple(json.loads(done.stdout))


def key_records(key):
    units = [0] if isinstance(key, int) else memoryview(key.encode("utf-16-le")).cast("H")
    for unit in units:
        virtual_key = key if isinstance(key, int) else 13 * (unit == 13)
        for is_down in (True, False):
            yield struct.pack("<HxxiHHHHI", 1, is_down, 1, virtual_key, 0, unit, 0)


def own_console(command, keys):
    import msvcrt

    kernel, count = ctypes.windll.kernel32, ctypes.c_ulong()
    with open("CONIN$", "rb", 0) as keyboard, open("CONOUT$", "wb", 0) as screen:
        typed, shown = (ctypes.c_void_p(msvcrt.get_osfhandle(file.fileno())) for file in (keyboard, screen))
        for record in (record for key in keys for record in key_records(key)):
            assert kernel.WriteConsoleInputW(typed, record, 1, ctypes.byref(count))
        code = subprocess.call(command, stdin=keyboard, stdout=screen, stderr=screen, timeout=60)
        lines = []
        for row in range(20):
            line = ctypes.create_unicode_buffer(81)
            assert kernel.ReadConsoleOutputCharacterW(shown, line, 80, row << 16, ctypes.byref(count))
            lines.append(line.value.rstrip())
    return code, "\n".join(lines).rstrip().splitlines()


if __name__ == "__main__":
    print(json.dumps(own_console(*json.load(sys.stdin))))
