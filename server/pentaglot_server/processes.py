"""Starting, watching and limiting processes, on each platform."""

from __future__ import annotations

import os
import sys
from contextlib import suppress

from pentaglot_analyzers.base import limits

_BOOTSTRAP = (
    "import os, sys;"
    "sys.path[:0] = [p for p in sys.argv.pop(1).split(os.pathsep) if p not in sys.path];"
    "from pentaglot_server.cli.main import command_line;"
    "sys.exit(command_line())"
)
_PACKAGES = ("pentaglot_server", "pentaglot_interpreters", "pentaglot_analyzers", "parso")


def own_command() -> list[str]:
    """The arguments that start this same install, with the working directory off the import path."""
    from importlib.util import find_spec

    origins = [spec.origin for name in _PACKAGES if (spec := find_spec(name)) and spec.origin]
    roots = dict.fromkeys(os.path.dirname(os.path.dirname(origin)) for origin in origins)
    return [sys.executable, "-P", "-c", _BOOTSTRAP, os.pathsep.join(roots)]


def end_with_this_process(pid: int) -> None:
    """On Windows, where a process is ended without being told, has the system end a child along with it."""
    if sys.platform == "win32":
        import ctypes

        extended_limits, kill_on_close, quota_and_terminate = 9, 0x2000, 0x101
        kernel = ctypes.WinDLL("kernel32")
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose fifth 32-bit word has the flags.
        information = (ctypes.c_uint32 * (36 if sys.maxsize > 2**32 else 28))(0, 0, 0, 0, kill_on_close)
        job = kernel.CreateJobObjectW(None, None)  # Never closed: that is what ends the child.
        kernel.SetInformationJobObject(job, extended_limits, information, ctypes.sizeof(information))
        child = kernel.OpenProcess(quota_and_terminate, False, pid)
        kernel.AssignProcessToJobObject(job, child)
        kernel.CloseHandle(child)


def is_alive(pid: int) -> bool:
    if sys.platform == "win32":
        import ctypes

        # os.kill would end the process here.
        synchronize, timed_out, access_denied = 0x100000, 0x102, 5
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        handle = kernel.OpenProcess(synchronize, False, pid)
        if not handle:
            return ctypes.get_last_error() == access_denied
        try:
            return bool(kernel.WaitForSingleObject(handle, 0) == timed_out)
        finally:
            kernel.CloseHandle(handle)
    try:
        os.kill(pid, 0)
    except PermissionError:
        return True
    except (OSError, OverflowError):
        return False
    return True


def limit_memory() -> None:
    """Makes a program that grows without end fail with a message, where the system can enforce that."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        limit = limits.PROGRAM_MEMORY_BYTES
        # What the process holds already, which is much inside another program, does not count.
        with suppress(OSError), open("/proc/self/statm", "rb") as pages:
            limit += int(pages.read().split()[5]) * resource.getpagesize()
        if soft == resource.RLIM_INFINITY or soft > limit:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
