from functools import partial

import pytest

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.executor import ExitReason
from pentaglot_interpreters.ir.nodes import Binary, Const, Operator
from pentaglot_interpreters.program import StepKind
from pentaglot_interpreters.registry import inspector_of
from support.fixtures import analyse
from support.running import finish, start


class Stopped:
    """A run, stopped at the line after the comment `// stop`."""

    def __init__(self, text, passes=1):
        analysis = analyse("b4", text)
        self.executor, self.host = start(analysis, optimise=False)
        self.program, self.machine = self.executor.program, self.executor.machine
        self.inspector = inspector_of(self.program)
        line = next(n for n, text in enumerate(analysis.source.lines, 2) if text.strip() == "// stop")
        self.position = self.statement_on(line)
        self.executor.set_traps({self.position: None})
        for done in range(passes):
            if done:
                self.executor.step()
            assert self.executor.run() is ExitReason.TRAPPED
        self.executor.set_traps({})

    def statement_on(self, line):
        steps = (n for n in range(self.program.size) if self.program.step_kind(n) is StepKind.STATEMENT)
        return next(n for n in steps if self.program.span(n).line + 1 == line)

    def stack(self):
        return [(f.name, self.program.span(f.position).line + 1) for f in self.inspector.frames(self.machine)]

    def scopes(self, frame=0):
        scopes = self.inspector.scopes(self.machine, frame)
        return {s.name: {v.name: v.text for v in s.variables} for s in scopes if s.name != "Machine"}

    def __getitem__(self, name):
        return next(v for s in self.inspector.scopes(self.machine, 0) for v in s.variables if v.name == name)

    def output(self):
        return finish(self.executor, self.host).stdout.split()


RECURSIVE = """
    global u16 calls = 0
    const s16 LOW = -1
    def sum(u16 n) -> u32
      calls++
      let u32 wide = #0,$n#
      if n == 0
        // stop
        return 0
      let u32 rest = sum(n - 1)
      return wide + rest
    let bool ready = true
    sys.print_u32(sum(2))
"""


def test_the_call_stack_and_each_frames_variables():
    run = Stopped(RECURSIVE)
    assert run.stack() == [("sum", 8), ("sum", 9), ("sum", 9), ("main", 12)]
    assert run.inspector.depth(run.machine) == 4
    shared = {"Globals": {"calls": "3"}, "Constants": {"LOW": "-1"}}
    assert run.scopes(2) == {"Arguments": {"n": "2"}, "Locals": {"wide": "2"}, **shared}
    assert run.scopes(3) == {"Locals": {"ready": "true"}, **shared}


def test_a_classic_stack_and_a_freed_name():
    run = Stopped("def f()\n  var u16 a 1\n  free a\n  var s32 a -5\n  // stop\n  a++\nf()")
    assert run.stack() == [("f", 6), ("main", 7)]
    assert (run.scopes()["Locals"], run["a"].type) == ({"a": "-5"}, "s32")


def test_a_loop_counter_appears_once_it_is_set():
    run = Stopped("pass\n// stop\nfor let u16 i = 7; i < 8; i++\n  pass")
    seen = []
    while not run.executor.is_finished:
        seen.append(run.scopes()["Locals"].get("i"))
        run.executor.step()
    assert (seen[0], set(seen[1:])) == (None, {"7", "8"})


def test_a_hidden_global_is_marked():
    run = Stopped("global u16 n = 1\ndef f(u16 n)\n  // stop\n  pass\nf(2)")
    found = [
        (v.value, v.note) for s in run.inspector.scopes(run.machine, 0) for v in s.variables if v.name == "n"
    ]
    assert found == [(2, ""), (1, "shadowed")]


SHELF = """
    struct item
      str name
      s32 weight
    let array shelf = (item,4)[]
    let array flags = (bool,3)[true]
    const u16 K = 1
    shelf.append(<"nail",-70000>)
    let item last = <"saw",1>
    // stop
    last = shelf[0]
    sys.print_string(last.name)
    sys.print_s32(last.weight)
"""


def test_arrays_and_structs_expand():
    run = Stopped(SHELF)
    shelf = run["shelf"]
    assert (shelf.text, shelf.type, shelf.items.length) == ('[<"nail", -70000>]', "array (item,4)", 1)
    assert [(m.name, m.type, m.value) for m in shelf.items.get(0).members] == [
        ("name", "str", "nail"),
        ("weight", "s32", -70000),
    ]
    assert run["flags"].text == "[true, false, false]"


def test_assigning_changes_the_run():
    run = Stopped(SHELF)
    name, weight = run["shelf"].items.get(0).members
    name.assign(run.machine, "saw")
    weight.assign(run.machine, -(2**31))
    assert run.output() == ["saw", "-2147483648"]


def test_assigning_checks_the_type():
    run = Stopped(SHELF)
    name, weight = run["last"].members
    for variable, value in (
        (weight, 2**31),
        (weight, "1"),
        (name, 1),
        (name, "new"),
        (run["flags"].items.get(0), 2),
    ):
        with pytest.raises(RequestError):
            variable.assign(run.machine, value)
    assert run["K"].assign is None


def test_a_members_place_stops_the_run_when_written():
    run = Stopped(SHELF)
    run.executor.watch([run["last"].members[1].place])
    assert run.executor.run() is ExitReason.WROTE
    assert run["last"].text == '<"nail", -70000>'


@pytest.mark.parametrize(("name", "value"), [("n", -3), ("wide", -210000), ("is_third", True), ("total", 3)])
def test_operands_guard_a_trap(name, value):
    run = Stopped("""
        global u16 total = 0
        def f(s16 n, s32 wide, bool is_third)
          // stop
          total++
        let s32 big = 0
        for let s16 i = 0; i > -9; i--
          f(i, big, i == -3)
          big -= 70000
    """)
    guard = Binary(Operator.EQUAL, run.inspector.operand(name, run.position), Const(value))
    run.executor.set_traps({run.position: guard})
    run.executor.step()
    assert (run.executor.run(), run["n"].value, run[name].value) == (ExitReason.TRAPPED, -3, value)


def test_an_items_member_guards_a_trap():
    run = Stopped("""
        struct cell
          u16 id
          s32 load
        let array cells = (cell,3)[]
        for let s32 n = 0; n > -9; n--
          // stop
          cells[2] = <7,n>
    """)
    operand = partial(run.inspector.part_operand, "cells", position=run.position)
    guard = Binary(Operator.EQUAL, operand([Const(2), "load"]), Const(-4))
    run.executor.set_traps({run.position: guard})
    run.executor.step()
    assert (run.executor.run(), run["n"].value) == (ExitReason.TRAPPED, -5)
    assert operand([Const(2)]) is operand(["load"]) is operand([Const(2), "size"]) is None


def test_entries_and_jumps():
    run = Stopped(RECURSIVE)
    assert run.program.span(run.inspector.entries()["sum"]).line + 1 == 4
    assert run.inspector.jump_error(run.machine, run.statement_on(4)) is None
    assert "outside sum" in run.inspector.jump_error(run.machine, run.statement_on(11))


@pytest.mark.parametrize(("text", "values"), [("", []), ("let u16 n = 4\n", [4])])
def test_a_finished_program_still_has_its_main_frame(text, values):
    executor, host = start(analyse("b4", text))
    finish(executor, host)
    inspector = inspector_of(executor.program)
    assert [frame.name for frame in inspector.frames(executor.machine)] == ["main"]
    assert [variable.value for variable in inspector.scopes(executor.machine, 0)[0].variables] == values


def test_overwritten_frames_end_the_stack():
    run = Stopped("def f()\n  {write 0xffff sp+0}\n  // stop\n  pass\nf()")
    assert run.stack() == [("f", 4)]
    run = Stopped("def f(u16 n)\n  if n > 0\n    f(0)\n  {write sp+0 sp+1}\n  // stop\n  pass\nf(1)")
    assert run.stack() == [("f", 6), ("f", 3)]
