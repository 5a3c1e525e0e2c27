"""What keeps the server small: protocol classes that are built on use, and slow checks that leave nothing."""

import gc
import json
import subprocess
import sys
import weakref

import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.text.source import Source
from pentaglot_interpreters.trial import live, sandbox, trial
from pentaglot_server.lsp.dispatch import garbage

DESCRIBE_TYPES = """
import json, sys, attrs
from lsprotocol import converters, types

classes = [c for c in vars(types).values() if isinstance(c, type) and "__attrs_attrs__" in vars(c)]
converter = converters.get_converter()
built = sum(isinstance(vars(c)["__attrs_attrs__"], tuple) for c in classes)
start = types.Position(1, 2)
sent = converter.unstructure(types.TextEdit(types.Range(start, start), ""))
edit = converter.structure(sent, types.TextEdit)
try:
    types.LinkedEditingRanges([], word_pattern=3)
except TypeError:
    fields = [(f.name, repr(f.default), attrs.has(f.type)) for c in classes for f in attrs.fields(c)]
    print(json.dumps([built, repr(edit), edit.range.end == start, fields]))
"""


def test_deferred_types_are_those_of_a_plain_import():
    (all_built, *plain), (built, *deferred) = (
        json.loads(subprocess.check_output([sys.executable, "-c", first + DESCRIBE_TYPES]))
        for first in ("", "import pentaglot_server.lsp")
    )
    assert deferred == plain
    assert built < all_built / 20


@pytest.mark.parametrize(
    ("language", "text"),
    [("knl", "var a; 1 a $; print a;\n"), ("granite", ":>3,n\n:@top\n:d6,n,q\n:sn,1,n\n:<top\n")],
)
def test_a_trial_frees_its_executors_without_a_collection(monkeypatch, language, text):
    made = []

    class Noted(sandbox.Executor):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            made.append(weakref.ref(self))

    monkeypatch.setattr(sandbox, "Executor", Noted)
    analysis = Analysis(LANGUAGES[language], Source(text))
    gc.disable()
    try:
        assert live.live_values(analysis, None, trial.try_out(analysis, None))
        assert len(made) >= 3
        assert [executor for executor in made if executor()] == []
    finally:
        gc.enable()


def test_memory_is_released_once_when_idle_after_slow_work(monkeypatch):
    done, jobs = [], []
    monkeypatch.setattr(garbage.gc, "set_threshold", lambda *_: None)
    monkeypatch.setattr(garbage.GarbageCollector, "_freeze", lambda self: setattr(self, "_frozen", 10**9))
    monkeypatch.setattr(garbage.gc, "collect", lambda: done.append("collected"))
    monkeypatch.setattr(garbage, "_release_free_memory", lambda: done.append("released"))
    collector = garbage.GarbageCollector(lambda: 0, lambda: len(jobs))
    collector.collect(is_idle=True)
    jobs.append("a slow check")
    collector.collect(is_idle=False)
    assert done == []
    collector.collect(is_idle=True)
    collector.collect(is_idle=True)
    assert done == ["collected", "released"]


GROW_TWICE = """
import gc
from pentaglot_server.lsp.dispatch.garbage import GarbageCollector

kept, collections = [], []
collector = GarbageCollector(lambda: len(kept), lambda: 0)
gc.callbacks.append(lambda *_: collections.append(1))
for _ in range(2):
    kept.append([[] for _ in range(gc.get_freeze_count())])
    collector.collect(is_idle=True)
    print(bool(collections), len(gc.get_objects()) < 100)
"""


def test_only_every_other_large_growth_is_frozen_without_a_collection():
    printed = subprocess.check_output([sys.executable, "-c", GROW_TWICE], text=True)
    assert printed.splitlines() == ["False True", "True True"]
