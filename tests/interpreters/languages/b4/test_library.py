import pytest

from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import BOTH, address_of
from pentaglot_interpreters.languages.b4 import ports
from pentaglot_interpreters.languages.b4.library import native, table
from support.running import run

FRAME = 20000


def printed(text, dialect="1.5"):
    outcome = run("b4", text, dialect=dialect)
    assert outcome.ending == "finished"
    return outcome.stdout.split()


@pytest.mark.parametrize("dialect", BOTH)
def test_every_function_can_be_called_with_what_the_table_declares(dialect):
    values = {"bool": "true", "str": '"text"'}
    for name, function in LIBRARIES[dialect].functions.items():
        if name != "sys.restart":
            arguments = ", ".join(values.get(parameter.type, "3") for parameter in function.parameters)
            output = printed(f"{name}({arguments})\n", dialect)
            assert len(output) == name.startswith("sys.print_"), name


@pytest.mark.parametrize("dialect", BOTH)
def test_tables_have_their_declared_sizes(dialect):
    labels = LIBRARIES[dialect].labels
    assert {name: len(table(name, dialect)) for name in labels} == {
        n: each.size for n, each in labels.items()
    }


@pytest.mark.parametrize(
    ("call", "result"),
    [
        ("s16_divide(-7, 2)", "-3"),
        ("s16_modulo(-7, 2)", "-1"),
        ("s32_divide(5, 0)", "0"),
        ("u16_modulo(5, 0)", "5"),
        ("u16_multiply(300, 300)", "24464"),
        ("s16_exponent(-2, 3)", "-8"),
        ("s16_exponent(2, -1)", "1"),
        ("u32_exponent(3, 4294967295)", "2863311531"),
        ("u32_subtract(0, 1)", "4294967295"),
        ("s32_rshift(-5)", "-3"),
        ("u32_lshift(0x80000001)", "2"),
        ("u32_xor(0x10001, 3)", "65538"),
    ],
)
def test_arithmetic(call, result):
    assert printed(f"sys.print_{call[:3]}(sys.{call})\n") == [result]


def test_comparisons_follow_the_sign():
    assert native("sys.s32_less", "1.5").function(None, [], 0xFFFFFFFF, 1) == 1
    assert native("sys.u32_less", "1.5").function(None, [], 0xFFFFFFFF, 1) == 0


def test_a_seed_of_zero_counts_as_one():
    text = "sys.random_seed({})\nsys.print_u16(sys.random())\nsys.print_u16(SYS_RANDOM_STATE)\n"
    assert printed(text.format(0)) == printed(text.format(1)) == ["33153", "33153"]


def test_versions():
    text = "sys.print_string(sys.get_lib_version())\n"
    assert [printed(text, dialect) for dialect in BOTH] == [["0.47.0-beta.1"], ["1.5.0"]]


def copied(name, *arguments, keys=()):
    memory = [0] * 65536
    memory[FRAME : FRAME + 8] = range(1, 9)
    native(name, "1.5").function(None, memory, list(keys), 0, 0, *arguments)
    assert len(memory) == 65536
    return memory[FRAME : FRAME + 8]


def test_overlapping_copies_start_with_the_last_word():
    assert copied("sys.mem_copy", FRAME, FRAME + 1, 4) == [1, 1, 2, 3, 4, 6, 7, 8]
    assert copied("sys.mem_copy", FRAME + 1, FRAME, 4) == [5, 5, 5, 5, 5, 6, 7, 8]


def test_the_fast_copy_takes_in_words_before_the_start():
    assert copied("sys.mem_copy_fast", FRAME + 3, FRAME + 7, 1) == [1, 2, 3, 4, 1, 2, 3, 4]


def test_copies_go_through_the_memory_map():
    assert copied("sys.mem_copy", 4101, FRAME, 2, keys=[0x1C]) == [0, 0x1C, 3, 4, 5, 6, 7, 8]
    assert copied("sys.mem_copy", FRAME, 65535, 4) == [1, 2, 3, 4, 5, 6, 7, 8]


def test_array_helpers():
    assert copied("sys.array_set", FRAME, 2, 1, FRAME + 6) == [1, 2, 7, 8, 5, 6, 7, 8]
    assert copied("sys.array_read", FRAME, 2, 1, FRAME + 6) == [1, 2, 3, 4, 5, 6, 3, 4]
    assert copied("sys.array_shift", FRAME, 2, 1, 2) == [1, 2, 3, 4, 3, 4, 5, 6]


class Bus:
    def __init__(self, dialect):
        self.memory, self.dialect, self.steps = [0] * 65536, dialect, 0

    def __getitem__(self, name):
        return ports.load(self.memory, [], FRAME, self.steps, self.dialect, self._address(name))

    def __setitem__(self, name, value):
        ports.store(self.memory, FRAME, self.steps, self.dialect, self._address(name), value)

    def _address(self, name):
        return name if isinstance(name, int) else address_of(name, self.dialect)


def test_the_alu():
    bus = Bus("classic")
    bus["alu.1"], bus["alu.2"] = 0x8003, 0x8006
    results = [bus[f"alu.{name}"] for name in ("+", "-", ">>", "<<", "&", "|", "!", ">", "<", "=", "ov", "1")]
    assert results == [9, 0xFFFD, 0x4001, 6, 0x8002, 0x8007, 0x7FFC, 0, 1, 0, 1, 0]


def test_only_the_later_alu_sets_both_operands_at_once():
    old, new = Bus("classic"), Bus("1.5")
    old[10] = new[10] = 21
    assert (old["alu.+"], new["alu.+"], new[13]) == (0, 42, 0)


def test_the_stack_window_and_pointer():
    bus = Bus("classic")
    bus["stack.3"] = 7
    assert (bus[FRAME + 3], bus["stack.3"], bus["ctl.sp"]) == (7, 7, FRAME - 16384)


def test_the_timer_counts_steps_since_its_reset():
    bus = Bus("classic")
    bus.steps = 70000
    bus["timer.low"] = 123
    bus.steps += 65541
    assert (bus["timer.high"], bus["timer.low"]) == (1, 5)


@pytest.mark.parametrize("address", [0, 3, 2048, 4096, 4101, 6143, 7168, 8192, 16383])
def test_unmapped_words_read_zero_and_ignore_writes(address):
    bus = Bus("1.5")
    bus[address] = 9
    assert (bus[address], any(bus.memory)) == (0, False)


def test_names_of_the_memory_map():
    assert [address_of(name, "classic") for name in ("vram.1023", "rom.1", "io.out3")] == [7167, 32769, 4101]
    for name in ("vram.1024", "rom.1", "io.out3", "ram.", "ram.²", "ram." + "9" * 5000):
        assert address_of(name, "1.5") is None
