"""WebAssembly text for expressions.

The IR's values are dynamically typed and its integers unbounded. The code speculates that each variable has
the type that it had, and that 64 bits do. Where a guard fails it takes a side exit, and Python carries on.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import compress, repeat
from operator import ne
from typing import Any, NamedTuple

from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.ir.nodes import Const, Expr, Operator, Slot, Temp
from pentaglot_interpreters.native.layout import (
    ABSENT_WORD,
    LOWEST,
    NUMBERS,
    PAGE_BITS,
    TEMPORARIES,
    TYPES,
    Layout,
    Path,
    Type,
    item_type,
    type_of,
)

EXIT_IF = "br_if $exit"
_LARGEST_TABLE = 512
_COMPARISONS = {
    Operator.EQUAL: "eq",
    Operator.NOT_EQUAL: "ne",
    Operator.LESS: "lt_s",
    Operator.LESS_OR_EQUAL: "le_s",
    Operator.GREATER: "gt_s",
    Operator.GREATER_OR_EQUAL: "ge_s",
}
_RING = {Operator.ADD: "add", Operator.SUBTRACT: "sub", Operator.MULTIPLY: "mul"}
_BITWISE = {Operator.AND: "and", Operator.OR: "or", Operator.XOR: "xor"}
_DIVISIONS = {
    Operator.QUOTIENT: "div_s",
    Operator.REMAINDER: "rem_s",
    Operator.UNSIGNED_QUOTIENT: "div_u",
    Operator.UNSIGNED_REMAINDER: "rem_u",
}


class Unsupported(Exception):
    """Only Python can do this."""


class Code(NamedTuple):
    """Instructions that leave one value: an f64 for a FLOAT, else an i64 of `bits` bits and a sign."""

    text: str
    type: Type = Type.INT
    bits: int = 63

    @property
    def wasm(self) -> str:
        return wasm_type(self.type)


def wasm_type(kind: Type) -> str:
    return "f64" if kind is Type.FLOAT else "i64"


def slow(items: str) -> str:
    """Brings the bound nearer for moving this many items, so that a call takes no longer than usual."""
    return f"local.get $bound {items} i64.const 3 i64.shr_u i64.sub local.set $bound"


def path_of(expr: Expr) -> Path | None:
    match expr:
        case Slot(number):
            return Path(number)
        case Temp(number):
            return Path(TEMPORARIES, (number,))
        case nodes.Item(container, Const(int(index))) if outer := path_of(container):
            return Path(outer.slot, (*outer.indexes, index)) if outer.slot != TEMPORARIES else None
    return None


class Expressions:
    """The writer of one module's expressions.

    `known` has the types that varying variables surely have at this point. `pending` is what is left to do of
    a `Take` once no guard of the operation can fail.
    """

    def __init__(self, layout: Layout, word_bits: int) -> None:
        self.layout = layout
        self.locals: dict[str, str] = {}
        self.known: dict[Path, Type] = {}
        self.pending = ""
        self.uncounted_steps = 0
        self._word_bits = min(word_bits, 63)
        self._scratch = 0

    def local(self, name: str, wasm: str) -> str:
        self.locals[f"${name}_{wasm}"] = wasm
        return f"${name}_{wasm}"

    def variable(self, path: Path, kind: Type) -> str:
        return self.local(f"v{self.layout.cell(path)}", wasm_type(kind))

    def kept(self, code: Code) -> tuple[str, str]:
        """Instructions that put a value aside, and those that fetch it."""
        self._scratch += 1
        name = self.local(f"s{self._scratch}", code.wasm)
        return f"{code.text} local.set {name}", f"local.get {name}"

    def type_now(self, path: Path) -> Type | None:
        layout = self.layout
        layout.cell(path)
        if path.slot == TEMPORARIES or path in layout.varying:
            return self.known.get(path)
        return layout.fixed.setdefault(path, type_of(path.read(layout.slots)))

    def value(self, expr: Expr, modular: bool = False) -> Code:
        """With `modular`, only the low 64 bits matter."""
        match expr:
            case Const(value):
                return _constant(value)
            case Slot() | Temp():
                return self._read(path_of(expr))
            case nodes.Item(container, at):
                return self._item(expr, container, at)
            case nodes.Take(container, at):
                return self._take(container, at)
            case nodes.Length(container):
                return Code(self.length(container), bits=32)
            case nodes.StepCount():
                return Code(f"local.get $steps i64.const {self.uncounted_steps} i64.add")
            case nodes.Wrap(value, bits, signed) if bits < 64 or (bits == 64 and signed):
                inner, shift = self.integer(value, modular=True), 64 - bits
                cut = f"i64.const {shift} i64.shl i64.const {shift} i64.shr_{'s' if signed else 'u'}"
                return Code(f"{inner.text} {cut}", bits=bits - signed)
            case nodes.Float32(value):
                return Code(f"{self._float(self.value(value))} f32.demote_f64 f64.promote_f32", Type.FLOAT)
            case nodes.Choose(condition, then, otherwise):
                return self._choose(condition, then, otherwise)
            case nodes.Call(function, [key]) if getattr(function, "__name__", "") == "get":
                return self._lookup(getattr(function, "__self__", None), key)
            case nodes.Binary(Operator.BOTH | Operator.EITHER, left, right):
                if {self.value(left).type, self.value(right).type} != {Type.BOOL}:
                    raise Unsupported
            case nodes.Binary(operator, left, right) if operator not in _COMPARISONS:
                return self._arithmetic(operator, left, right, modular)
            case nodes.Call() | nodes.DevicesRef() | nodes.Wrap():
                raise Unsupported
        return Code(f"{self.condition(expr)} i64.extend_i32_u", Type.BOOL, 1)

    def integer(self, expr: Expr, modular: bool = False) -> Code:
        code = self.value(expr, modular)
        if code.type not in (Type.INT, Type.BOOL):
            raise Unsupported
        return code

    def condition(self, expr: Expr) -> str:
        """Instructions that leave an i32, which is 1 if the value counts as true."""
        match expr:
            case nodes.Not(inner):
                return f"{self.condition(inner)} i32.eqz"
            case nodes.Binary(Operator.BOTH, left, right):
                first = self.condition(left)
                return f"{first} if (result i32) {self._lazily(right, left)} else i32.const 0 end"
            case nodes.Binary(Operator.EITHER, left, right):
                return (
                    f"{self.condition(left)} if (result i32) i32.const 1 else {self._lazily(right, None)} end"
                )
            case nodes.Binary(operator, left, right) if operator in _COMPARISONS:
                return self._comparison(_COMPARISONS[operator], self.value(left), self.value(right))
            case nodes.Fits(value, bits):
                text = self.integer(value).text
                if bits >= 64:
                    return f"{text} drop i32.const 1"
                return f"{text} i64.const {1 << bits - 1} i64.add i64.const {bits} i64.shr_u i64.eqz"
            case nodes.IsType(value, wanted) if wanted in TYPES:
                return self._is_type(value, TYPES[wanted])
            case nodes.IsType():
                raise Unsupported
            case Slot(number) if self.type_now(Path(number)) is Type.LIST:
                return f"{self.length(expr)} i64.const 0 i64.ne"
        code = self.value(expr)
        return f"{code.text} {code.wasm}.const 0 {code.wasm}.ne"

    def assume(self, condition: Expr | None) -> None:
        """Notes the types that a true condition proves."""
        match condition:
            case nodes.IsType(Slot() | Temp() as variable, wanted) if path := path_of(variable):
                self.known[path] = TYPES[wanted]
            case nodes.Binary(Operator.BOTH, left, right):
                self.assume(left)
                self.assume(right)

    def length(self, container: Expr) -> str:
        if isinstance(container, Slot) and container.number == self.layout.memory_slot:
            return f"i64.const {self.layout.words}"
        self.items_of(container)
        return f"local.get {self.list_local(container, 'n')}"

    def list_local(self, container: Expr, part: str) -> str:
        """The local with a list's start `p`, as an address, or its length `n`."""
        assert isinstance(container, Slot)
        return self.local(f"{part}{self.layout.cell(Path(container.number))}", "i64")

    def items_of(self, container: Expr, stored: Type | None = None) -> Type:
        """The type of a list's items. An empty list takes that of what is `stored` in it."""
        if not isinstance(container, Slot) or self.type_now(Path(container.number)) is not Type.LIST:
            raise Unsupported
        layout, slot = self.layout, container.number
        if slot == layout.memory_slot:
            return Type.INT
        if slot not in layout.lists:
            layout.lists[slot] = item_type(layout.slots[slot]) or (
                Type.FLOAT if stored is Type.FLOAT else Type.INT
            )
        return layout.lists[slot]

    def address(self, container: Expr, at: Expr) -> str:
        """Instructions that leave an item's address. They check it, whatever the lowering has promised."""
        layout = self.layout
        if self.items_of(container) is Type.OTHER:
            raise Unsupported
        is_memory = isinstance(container, Slot) and container.number == layout.memory_slot
        if is_memory and isinstance(at, Const) and type(at.value) is int and 0 <= at.value < layout.words:
            layout.pages.add(at.value >> PAGE_BITS)
            return f"i32.const {layout.first_word + 8 * at.value}"
        is_last = isinstance(at, Const) and at.value == -1
        keep, index = self.kept(
            Code(f"{self.length(container)} i64.const 1 i64.sub") if is_last else self.integer(at)
        )
        text = f"{keep} {index} {self.length(container)} i64.ge_u {EXIT_IF}"
        start = (
            f"i64.const {layout.first_word}" if is_memory else f"local.get {self.list_local(container, 'p')}"
        )
        if is_memory:
            page = f"{index} i64.const {PAGE_BITS} i64.shr_u i32.wrap_i64"
            is_absent = f"{page} i32.load8_u offset={layout.page_table} i32.eqz"
            text += f" {is_absent} if i32.const {ABSENT_WORD} {index} i64.store br $exit end"
        return f"{text} {index} i64.const 3 i64.shl {start} i64.add i32.wrap_i64"

    def _read(self, path: Path | None) -> Code:
        assert path is not None
        kind, guard = self.type_now(path), ""
        if kind is None:
            kind = self.layout.varying.get(path, Type.INT)
            guard = f"i32.const {self.layout.cell(path)} i32.load i32.const {kind:d} i32.ne {EXIT_IF} "
        if kind is Type.NONE:
            return _constant(None)
        if kind not in NUMBERS:
            raise Unsupported
        return Code(f"{guard}local.get {self.variable(path, kind)}", kind)

    def _item(self, expr: Expr, container: Expr, at: Expr) -> Code:
        if isinstance(container, Const):
            return self._lookup(container.value, at)
        path = path_of(expr)
        if path and (len(path.indexes) > 1 or self.items_of(container) is Type.OTHER):
            # Native code changes no list of such items, so this is read once, on entry.
            if self.items_of(Slot(path.slot)) is not Type.OTHER:
                raise Unsupported
            return self._read(path)
        kind = self.items_of(container)
        is_word = isinstance(container, Slot) and container.number == self.layout.memory_slot
        return Code(
            f"{self.address(container, at)} {wasm_type(kind)}.load", kind, self._word_bits if is_word else 63
        )

    def _take(self, container: Slot, at: Expr) -> Code:
        if self.pending or container.number == self.layout.memory_slot:
            raise Unsupported
        kind, path = self.items_of(container), Path(container.number)
        keep, address = self.kept(Code(f"{self.address(container, at)} i64.extend_i32_u"))
        start, length = self.list_local(container, "p"), self.list_local(container, "n")
        self.pending = self.resize(container, "n", "i64.const -1")
        if isinstance(at, Const) and at.value == 0:
            self.pending += " " + self.resize(container, "p", "i64.const 8")
        elif not (isinstance(at, Const) and at.value == -1):
            rest = f"local.get {length} i64.const 3 i64.shl local.get {start} i64.add {address} i64.sub"
            gap = f"{address} i32.wrap_i64"
            self.pending += f" {gap} {gap} i32.const 8 i32.add {rest} i32.wrap_i64 memory.copy "
            self.pending += slow(f"local.get {length}")
        self.layout.changed.add(path)
        return Code(f"{keep} {address} i32.wrap_i64 {wasm_type(kind)}.load", kind)

    def resize(self, container: Slot, part: str, change: str) -> str:
        name, cell = (
            self.list_local(container, part),
            self.layout.cell(Path(container.number)) + 8 * (part == "n"),
        )
        return f"i32.const {cell} local.get {name} {change} i64.add local.tee {name} i64.store"

    def _lookup(self, table: Any, key: Expr) -> Code:
        """A binary search of a constant table of integers. Any other key is left to Python."""
        if id(table) in self.layout.tables:
            table = self.layout.tables[id(table)]
        elif isinstance(table, list | tuple):
            # The last item of a long list is its filler.
            is_kept = map(ne, table, repeat(table[-1])) if len(table) > _LARGEST_TABLE else repeat(True)
            items = {index: table[index] for index in compress(range(len(table)), is_kept)}
            table = self.layout.tables.setdefault(id(table), items)
        if not isinstance(table, Mapping) or len(table) > _LARGEST_TABLE:
            raise Unsupported
        keep, fetch = self.kept(self.integer(key))

        def search(keys: list[int]) -> str:
            if len(keys) == 1:
                return f"{fetch} i64.const {keys[0]} i64.ne {EXIT_IF} i64.const {table[keys[0]]}"
            low, high = keys[: len(keys) // 2], keys[len(keys) // 2 :]
            return (
                f"{fetch} i64.const {high[0]} i64.lt_s if (result i64) {search(low)} else {search(high)} end"
            )

        if keys := sorted(k for k, v in table.items() if type_of(k) is type_of(v) is Type.INT):
            return Code(f"{keep} {search(keys)}")
        raise Unsupported

    def _lazily(self, condition: Expr, given: Expr | None) -> str:
        known, pending = dict(self.known), self.pending
        self.assume(given)
        try:
            text = self.condition(condition)
        except Unsupported:
            text = "br $exit"
        if self.pending != pending:
            raise Unsupported
        self.known = known
        return text

    def _choose(self, condition: Expr, then: Expr, otherwise: Expr) -> Code:
        test = self.condition(condition)
        pending, sides = self.pending, list[Code | None]()
        for side in (then, otherwise):
            try:
                sides.append(self.value(side))
            except Unsupported:
                sides.append(None)
        found = [side for side in sides if side]
        if not found or self.pending != pending:
            raise Unsupported
        first, second = (side.text if side and side.type is found[0].type else "br $exit" for side in sides)
        text = f"{test} if (result {found[0].wasm}) {first} else {second} end"
        return Code(text, found[0].type, max(side.bits for side in found))

    def _is_type(self, value: Expr, wanted: Type) -> str:
        path = path_of(value) if isinstance(value, Slot | Temp) else None
        if path is None:
            code = self.value(value)
            return f"{code.text} drop i32.const {code.type is wanted:d}"
        kind = self.type_now(path)
        if kind is Type.OTHER:
            raise Unsupported
        if kind is not None:
            return f"i32.const {kind is wanted:d}"
        tag = f"i32.const {self.layout.cell(path)} i32.load"
        return f"{tag} i32.const {Type.OTHER:d} i32.eq {EXIT_IF} {tag} i32.const {wanted:d} i32.eq"

    def _float(self, code: Code) -> str:
        if code.type is Type.FLOAT:
            return code.text
        if code.type not in NUMBERS:
            raise Unsupported
        if code.bits <= 53:
            return f"{code.text} f64.convert_i64_s"
        keep, fetch = self.kept(code)
        is_inexact = f"{fetch} i64.const {1 << 53} i64.add i64.const {1 << 54} i64.gt_u"
        return f"{keep} {is_inexact} {EXIT_IF} {fetch} f64.convert_i64_s"

    def _comparison(self, name: str, left: Code, right: Code) -> str:
        if left.type not in NUMBERS or right.type not in NUMBERS:
            raise Unsupported
        if Type.FLOAT in (left.type, right.type):
            return f"{self._float(left)} {self._float(right)} f64.{name[:2]}"
        return f"{left.text} {right.text} i64.{name}"

    def _arithmetic(self, operator: Operator, first: Expr, second: Expr, modular: bool) -> Code:
        modular &= operator in _RING or operator in _BITWISE or operator is Operator.SHIFT_LEFT
        left, right = (
            self.value(first, modular),
            self.value(second, modular and operator is not Operator.SHIFT_LEFT),
        )
        if left.type not in NUMBERS or right.type not in NUMBERS:
            raise Unsupported
        if operator is Operator.DIVIDE:
            keep, divisor = self.kept(Code(self._float(right), Type.FLOAT))
            return Code(
                f"{self._float(left)} {keep} {divisor} f64.const 0 f64.eq {EXIT_IF} {divisor} f64.div",
                Type.FLOAT,
            )
        if Type.FLOAT in (left.type, right.type):
            if operator not in _RING:
                raise Unsupported
            return Code(f"{self._float(left)} {self._float(right)} f64.{_RING[operator]}", Type.FLOAT)
        if operator in _BITWISE:
            kind = Type.BOOL if left.type is right.type is Type.BOOL else Type.INT
            is_mask = operator is Operator.AND and isinstance(second, Const) and second.value >= 0
            bits = right.bits if is_mask else max(left.bits, right.bits)
            return Code(f"{left.text} {right.text} i64.{_BITWISE[operator]}", kind, bits)
        if operator in _RING:
            return self._ring(operator, left, right, modular)
        (keep_a, a), (keep_b, b) = self.kept(left), self.kept(right)
        if operator in _DIVISIONS:
            name = _DIVISIONS[operator]
            is_odd = (
                f"{a} i64.const {LOWEST} i64.eq"
                if name.endswith("s")
                else f"{a} {b} i64.or i64.const 0 i64.lt_s"
            )
            text = f"{keep_a} {keep_b} {b} i64.eqz {EXIT_IF} {is_odd} {EXIT_IF} {a} {b} i64.{name}"
            return Code(text, bits=min(left.bits + 1, 63))
        text = f"{keep_a} {keep_b} {b} i64.const 63 i64.gt_u {EXIT_IF}"
        if operator is Operator.SHIFT_RIGHT:
            return Code(f"{text} {a} {b} i64.shr_s", bits=left.bits)
        guard = "" if modular else f"{a} {b} i64.shl {b} i64.shr_s {a} i64.ne {EXIT_IF}"
        return Code(f"{text} {guard} {a} {b} i64.shl")

    def _ring(self, operator: Operator, left: Code, right: Code, modular: bool) -> Code:
        bits = (left.bits + right.bits if operator is Operator.MULTIPLY else max(left.bits, right.bits)) + 1
        if modular or bits <= 63:
            return Code(f"{left.text} {right.text} i64.{_RING[operator]}", bits=min(bits, 63))
        (keep_a, a), (keep_b, b) = self.kept(left), self.kept(right)
        keep_result, result = self.kept(Code(f"{a} {b} i64.{_RING[operator]}"))
        if operator is Operator.MULTIPLY:
            # A float is near enough to tell that a product is short of 2^63.
            overflows = f"{a} f64.convert_i64_s {b} f64.convert_i64_s f64.mul f64.abs f64.const 9.2e18 f64.gt"
        else:
            other = result if operator is Operator.ADD else a
            overflows = f"{a} {result} i64.xor {b} {other} i64.xor i64.and i64.const 0 i64.lt_s"
        return Code(f"{keep_a} {keep_b} {keep_result} {overflows} {EXIT_IF} {result}")


def _constant(value: Any) -> Code:
    kind = type_of(value)
    if kind is Type.FLOAT and value == value:
        return Code(f"f64.const {value.hex()}", kind)
    if kind in (Type.NONE, Type.BOOL, Type.INT):
        return Code(f"i64.const {int(value or 0)}", kind, min(int(value or 0).bit_length(), 63))
    raise Unsupported
