"""The importer of the packs that pack.py writes.

It is the worker's `sitecustomize`, so it serves Pyodide's own start too. zipimport would read, inflate and
unmarshal each module twice.
"""

import gc
import importlib.machinery
import marshal
import os
import sys


class Pack:
    """A finder and loader. A pack is the size of its index, the index, and each module's code."""

    def __init__(self, path):
        self._file = os.open(path, os.O_RDONLY)
        size = int.from_bytes(os.read(self._file, 4))
        self._index = marshal.loads(os.read(self._file, size))
        self._start = 4 + size

    def find_spec(self, name, path=None, target=None):
        if name not in self._index:
            return None
        return importlib.machinery.ModuleSpec(name, self, origin="packed", is_package=self._index[name][2])

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        offset, size, _ = self._index[module.__spec__.name]
        exec(marshal.loads(os.pread(self._file, size, self._start + offset)), vars(module))


# A start makes next to no garbage. The worker turns collection on when it is over.
gc.disable()
sys.meta_path[-1:-1] = [Pack(f"/packs/{name}") for name in os.listdir("/packs")]
