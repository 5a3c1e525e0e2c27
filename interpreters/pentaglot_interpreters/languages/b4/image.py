"""The initial memory image: data blocks, the library's tables, strings and constants."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Variable
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.scope import library_names
from pentaglot_analyzers.languages.b4.spec.memory_map import WORDS
from pentaglot_analyzers.languages.b4.spec.types import ARRAY_HEADER
from pentaglot_interpreters.languages.b4 import library


class Image:
    """The memory as a run finds it.

    `code_labels` has the word that stands for each label among the statements, and for each function.
    `taken` has the labels whose word the program uses.
    """

    def __init__(self, model: Model, code_labels: Mapping[str, int]) -> None:
        self.memory = [0] * WORDS
        self._model = model
        self._addresses = addresses = model.addresses
        self.taken: set[str] = set()
        self._labels = {**code_labels, **addresses.labels}
        segments = [segment for _, data in model.data for segment in data.segments]
        for address, segment in zip(addresses.segments, segments, strict=True):
            self._put(address, segment.words)
            for offset, label, is_relative in segment.fixups:
                self.memory[address + offset] = self.label(label) - is_relative * (address + offset) & 0xFFFF
        for name, address in addresses.library_labels.items():
            self._put(address, library.table(name, model.dialect))
        for text, address in addresses.strings.items():
            self._put(address, list(text.encode("ascii")))
        for declaration in library_names(model.dialect).values():
            if isinstance(declaration, Variable):
                self._put(self.address(declaration), [declaration.value or 0])
        for _, unit in model.units:
            for constant, values in unit.constants:
                address, kind = self.address(constant), constant.type
                header = [address + ARRAY_HEADER & 0xFFFF, len(values), kind.capacity] if kind.item else []
                self._put(address, header + self.words(values))

    def address(self, variable: Variable) -> int:
        address = self._addresses.of(variable)
        assert address is not None
        return address

    def label(self, text: str) -> int:
        name, offset = self._model.labels.split(text)
        self.taken.add(name)
        # The main program and the library have no code for a label to stand for.
        return self._labels.get(name, 0) + offset & 0xFFFF

    def words(self, constants: Iterable[typed.Value]) -> list[int]:
        return [
            bits >> shift & 0xFFFF
            for value in constants
            for bits in [const_bits(value, self._laid_out) or 0]
            for shift in range(value.type.bits - 16, -1, -16)
        ]

    def _laid_out(self, value: typed.Value) -> int:
        if isinstance(value, typed.Text):
            return self._addresses.strings[value.text]
        if isinstance(value, typed.LabelAddress):
            return self.label(value.label)
        assert isinstance(value, typed.AddressOf | typed.Load)
        address = self.address(value.variable) + value.offset
        if isinstance(value, typed.AddressOf):
            return address
        bits = 0
        for word in self.memory[address : address + value.type.size]:
            bits = bits << 16 | word
        return bits

    def _put(self, address: int, words: list[int]) -> None:
        self.memory[address : address + len(words)] = words
