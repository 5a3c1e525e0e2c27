"""A process that speaks JSON behind Content-Length headers, as both protocols do."""

import json
import subprocess
import time
from contextlib import suppress

import psutil


class Wire:
    def __init__(self, command):
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self._passed_over = []
        self.sent = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in (*psutil.Process(self._process.pid).children(recursive=True), self._process):
            process.kill()
        self._process.communicate()

    @property
    def memory(self):
        return psutil.Process(self._process.pid).memory_info().rss

    @property
    def peak_memory(self):
        """None where the system does not tell."""
        with suppress(OSError), open(f"/proc/{self._process.pid}/status") as status:
            return next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM"))
        return getattr(psutil.Process(self._process.pid).memory_info(), "peak_wset", None)

    def await_rest(self):
        """Returns once the process has all but stopped using the processor."""
        process, used = psutil.Process(self._process.pid), -1
        while used + 0.015 < (used := sum(process.cpu_times()[:2])):
            time.sleep(0.5)

    def send(self, message):
        body = json.dumps(message).encode()
        self.sent += 1
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def expect(self, matches):
        for message in self._passed_over:
            if matches(message):
                self._passed_over.remove(message)
                return message
        while not matches(message := self._receive()):
            self._passed_over.append(message)
        return message

    def forget(self):
        self._passed_over.clear()

    def _receive(self):
        length = 0
        while line := self._process.stdout.readline().strip():
            if line.lower().startswith(b"content-length"):
                length = int(line.split(b":")[1])
        if not length:
            raise EOFError(f"{self._process.args[0]} ended early")
        return json.loads(self._process.stdout.read(length))
