"""A program of random jumps, with a plain walk of them to compare generated code with."""

import random

from pentaglot_analyzers.diagnostics.diagnostic import error
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Binary,
    Const,
    Fallback,
    FastPath,
    If,
    Jump,
    JumpTo,
    Operator,
    Slot,
    Statement,
    fail,
)
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, StepKind

HASH, MARK = Slot(0), Slot(1)


class Maze(Program):
    """Each statement mixes its number into a hash, then may jump by it."""

    def __init__(self, seed):
        chance = random.Random(seed)
        self.size = chance.choice([5, 20, 120])
        kinds = ["plain"] * 4 + ["branch"] * 4 + ["mark", "synthetic", "jump", "computed"]
        self.plan = [(chance.choice(kinds), chance.randrange(self.size)) for _ in range(self.size - 1)]
        self.plan.append(("jump", 0))
        self.fatal = chance.choice([-1, chance.randrange(3000)])

    def start(self):
        return Machine([1, 0])

    def span(self, index):
        raise NotImplementedError

    def inspector(self):
        raise NotImplementedError

    def step_kind(self, index):
        return StepKind.SYNTHETIC if self.plan[index][0] == "synthetic" else StepKind.STATEMENT

    def statement(self, index):
        kind, target = self.plan[index]
        ops = [mix(index)]
        if kind == "branch":
            is_fatal = Binary(Operator.EQUAL, HASH, Const(self.fatal))
            ops = [If(is_fatal, [fail(error("fatal", "", ""), "")]), *ops, If(modulo(3), [], [Jump(target)])]
        elif kind == "mark":
            ops.append(Assign(MARK, HASH))
        elif kind == "jump":
            ops.append(Jump(target))
        elif kind == "computed":
            ops.append(JumpTo(modulo(min(self.size, 7))))
        if kind == "plain" and self.plan[index + 1][0] == "plain":
            return Statement(ops, FastPath([If(modulo(5), [mix(index), mix(index + 1)], [Fallback()])], 2, 2))
        return Statement(ops)

    def states(self, count):
        """(position, hash, mark) before each step, up to a fatal one."""
        position, value, mark, found = 0, 1, 0, []
        while len(found) < count:
            kind, target = self.plan[position]
            if kind != "synthetic":
                found.append((position, value, mark))
            if kind == "branch" and value == self.fatal:
                break
            value = (value * 31 + position + 7) % 10007
            mark = value if kind == "mark" else mark
            if kind == "jump" or (kind == "branch" and value % 3 == 0):
                position = target
            else:
                position = value % min(self.size, 7) if kind == "computed" else position + 1
        return found


def mix(index):
    mixed = Binary(Operator.ADD, Binary(Operator.MULTIPLY, HASH, Const(31)), Const(index + 7))
    return Assign(HASH, Binary(Operator.REMAINDER, mixed, Const(10007)))


def modulo(divisor):
    return Binary(Operator.REMAINDER, HASH, Const(divisor))


def state_of(executor):
    return (executor.machine.position, *executor.machine.slots)
