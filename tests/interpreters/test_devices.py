from pentaglot_analyzers.diagnostics.rules import OVERFLOW
from pentaglot_interpreters.devices import Devices
from support.running import MemoryHost


class TricklingHost(MemoryHost):
    def read(self, single_key):
        data, self.stdin = self.stdin[:1], self.stdin[1:]
        return data


def test_lines_words_and_keys_share_one_stream():
    devices = Devices(TricklingHost(b"h\xc3\xa9 \r\n\n  two words\nx\xff"))
    assert [devices.read_line(), devices.read_line()] == ["hé ", ""]
    assert [devices.read_word(), devices.read_key(), devices.read_line()] == ["two", 32, "words"]
    assert [devices.read_line(), devices.read_line()] == ["x\udcff", None]
    assert (devices.read_word(), devices.read_key()) == ("", -1)


def test_a_replay_gets_the_same_and_repeats_no_effect():
    host = MemoryHost(b"typed\n")
    devices = Devices(host, recording=True)
    outside = iter([1, 1, 2, 2, 2, 3, 9])

    def live():
        devices.write("once")
        devices.sleep(1)
        devices.warn(0, OVERFLOW, "", once=False)
        return (
            devices.read_line(),
            devices.random_bits(64),
            [devices.observe(outside.__next__) for _ in range(6)],
        )

    start = devices.mark()
    first = live()
    devices.rewind(start)
    assert live() == first
    assert (first[2], host.output, host.slept, len(host.warnings)) == ([1, 1, 2, 2, 2, 3], b"once", 1, 1)

    devices.rewind(start)
    devices.observe(outside.__next__)
    devices.forget_future()
    devices.write(" again")
    assert (devices.observe(outside.__next__), host.output) == (9, b"once again")
