import pytest

from pentaglot_analyzers.languages.b4.spec.memory_map import ALU_A, LEDS
from pentaglot_interpreters.registry import panel_of
from support.fixtures import analyse
from support.running import CASES, finish, run, start


def printed(text, **options):
    outcome = run("b4", text, **options)
    assert outcome.ending == "finished", outcome.message
    return outcome.stdout.split()


def final_memory(text):
    executor, host = start(analyse("b4", text))
    assert finish(executor, host).ending == "finished"
    return executor.machine.slots[0]


@pytest.mark.parametrize("case", [case for case in CASES if case.file(".pbm")], ids=str)
def test_the_final_screen(case):
    executor, host = start(case.analysis())
    finish(executor, host)
    pixels = "".join(f"{byte:08b}" for byte in panel_of(executor.program).picture(executor.machine).pixels)
    assert pixels == "".join(case.file(".pbm").decode().split()[3:])


def test_operands_keep_their_values_across_a_later_call():
    assert printed("""
        global u32 n = 1
        global array a = (u16,4)[5,6,7]
        def bump() -> u32
          n *= 70000
          return 10
        def slot() -> u16
          a[0] = 9
          return 0
        sys.print_u32(n + bump())
        sys.print_u32(bump()+bump() + n)
        a[a[0] - 4] = slot() + a[0]
        sys.print_u16(a[1])
        sys.print_u16(a.len()*100 + a.pop()+a.len())
        """) == ["11", str((70000**3 + 20) % 2**32), "9", "309"]


def test_calls_in_conditions_and_loop_headers():
    assert printed("""
        def fib(u16 n) -> u16
          if n < 2
            return n
          return fib(n - 1) + fib(n - 2)
        for let u16 i = fib(3); fib(i) < 9; i += fib(2)
          if fib(i) == 2
            continue
          else if fib(i) > 3
            sys.print_u16(fib(i))
        """) == ["5", "8"]


def test_defaults_are_worked_out_in_the_callee_at_each_call():
    assert printed("""
        global u16 count
        def next() -> u16
          count++
          return count
        sig show(u16 a = 7, u16 b = 8, u16 c = 9)
        show()
        def show(u16 a, u16 b = a * 2, u16 c = b + next())
          sys.print_u16(c)
        show(10)
        show(10, 1)
        show(1, 2, 3)
        """) == ["9", "21", "3", "3"]


def test_a_sig_can_name_a_library_function_and_a_def_replaces_one():
    assert printed("""
        sig sys.u32_multiply(u32 a, u32 b = 3) -> u32
        def sys.random() -> u16
          return 4
        sys.print_u32(sys.u32_multiply(70000))
        sys.print_u16(sys.random())
        """) == ["210000", "4"]


def test_structs_are_read_whole_before_they_are_written():
    assert printed("""
        struct pair
          u16 x
          u32 y
          str name
        struct both
          pair first
          pair second
        const both START = <<1,70000,"a">,<3,4,"b">>
        let both b = START
        b = <b.second,b.first>
        let pair p = b.second
        sys.print_u32(p.y)
        let pair empty
        sys.print_string(empty.name)
        sys.print_string(p.name)
        """) == ["70000", "a"]


def test_a_whole_string_runs_to_the_last_quote():
    assert printed('let str s = "say"so"\nsys.print_string(s)\n') == ['say"so']


def test_a_function_that_reaches_its_end_gives_zero():
    assert printed("""
        def f(bool b) -> u16
          if b
            return 5
        sys.print_u16(f(true))
        sys.print_u16(f(false))
        """) == ["5", "0"]


def test_break_in_a_repeat_leaves_the_loop_around_it():
    assert printed("""
        let u16 n
        while true
          repeat 3
            repeat 2
              n++
            if n > 7
              break
        sys.print_u16(n)
        """) == ["8"]


def test_a_program_can_switch_tasks_by_rewriting_a_frame():
    assert printed("""
        global u16 other_position = 0
        global u16 other_frame = 0x5000
        def switch()
          let u16 position = #[sp+0]#
          let u16 frame = #[sp+1]#
          {write $other_position sp+0}
          {write $other_frame sp+1}
          other_position = position
          other_frame = frame
        def worker()
          for let u16 n = 100; true; n++
            sys.print_u16(n)
            switch()
        other_position = #~func_worker#
        for let u16 n = 0; n < 2; n++
          switch()
          sys.print_u16(n)
        """) == ["100", "0", "101", "1"]


def test_restart_drops_the_frames_and_keeps_the_memory():
    assert printed("""
        let u16 rounds = #[0x6000]# + 1
        {write $rounds 0x6000}
        def again()
          sys.restart()
        if rounds < 20000
          again()
        sys.print_u16(rounds)
        """) == ["20000"]


def test_a_classic_locals_address_is_in_the_window_onto_the_current_frame():
    assert printed("""
        def f(u16 n)
          var u16 p {&n}
          *p = 8
          sys.print_u16(p)
          sys.print_u16(n)
          sys.print_u16({[stack.2]})
        f(1)
        """) == ["2050", "8", "8"]


def test_the_timer_ticks_once_a_statement():
    assert printed("var u16 t\n#write 0 timer.low#\nt++\nt++\nsys.print_u16({[timer.low]})\n") == ["3"]


def test_pointers_reach_the_ports_and_wrap_at_the_end_of_memory():
    memory = final_memory("""
        let u16 p = SYS_KEYBOARD_ADDR
        let u16 first = *p
        p = #io.out1#
        *p = first
        p = 0xffff
        *p = 0x00050006
        p = 8000
        *p = 1
        """)
    assert (memory[LEDS], memory[0xFFFF], memory[0], memory[8000]) == (0xAA, 5, 0, 0)


def test_only_a_program_that_reads_the_alu_keeps_it_up_to_date():
    adding = "let u16 n = 3\nn += 4\n"
    assert final_memory(adding)[ALU_A] == 0
    assert final_memory(adding + "n = #[alu.+]#\n")[ALU_A] == 3


def test_the_classic_overflow_flag_after_subtracting_and_wide_adding():
    assert printed("""
        def show(bool wrapped)
          sys.print_u16(wrapped:0)
        var u16 n 1 - 2
        show(sys.ov)
        n = 2 - 1
        show(sys.ov)
        var u32 wide 0xffffffff + 1
        show(sys.ov)
        """) == ["1", "0", "1"]


def test_data_is_aligned_and_can_stand_in_a_function():
    assert printed("""
        def table() -> u16
          ### first:
          1
          $align 16
          second:
          #first+1
          write 0 0
          third:
          ###
          return #~second#
        let u16 p = table()
        sys.print_u16(p % 16)
        sys.print_u16(*p - #~first#)
        sys.print_u16(#~third# - p)
        """) == ["0", "1", "4"]


@pytest.mark.parametrize(
    ("text", "code", "line", "phrase"),
    [
        ("def f(u16 n)\n  f(n + 1)\nf(0)\n", "stack-overflow", 2, "calling itself"),
        ("var u16 a\ndef f() -> u16\n  return 1 + f()\na = f()\n", "stack-overflow", 3, "stack is full"),
        ("def f()\n  let array a = (u32,40000)[]\nf()\n", "stack-overflow", 3, "arrays are too large"),
        ("let array a = (u16,2)[1]\nwhile true\n  a.append(1)\n", "array-full", 3, "capacity is 2"),
        ("let array a = [1]\na.insert(0, 2)\n", "array-full", 2, "`a` is full"),
        ("let array a = (u16,4)[1]\na.insert(2, 2)\n", "insert-index", 2, "length is 1"),
        ("let array a = [1]\nlet u16 n = a.pop() + a.pop()\n", "array-empty", 2, "nothing to pop"),
        ("def f()\n  {write 999 sp+0}\n  return\nf()\n", "bad-return", 3, "overwritten"),
        ("def f()\n  {write 0xffff sp+1}\n  return\nf()\n", "bad-return", 3, "overwritten"),
        ("#write 0xffff ctl.sp#\n", "stack-overflow", 1, "past the end of RAM"),
    ],
)
def test_run_time_errors(text, code, line, phrase):
    outcome = run("b4", text)
    assert (outcome.ending, outcome.line) == (code, line)
    assert phrase in outcome.message


@pytest.mark.parametrize("text", ["while true\n  // idle\n", "{top:}\n{goto ~top}\n", "sys.restart()\n"])
def test_a_loop_that_does_nothing_still_counts_steps(text):
    assert run("b4", text, max_steps=1000).ending == "limit"


def test_deeply_nested_expressions_run():
    assert printed(f"let u16 n = 1\nsys.print_u16({'+'.join('n' * 95)})\n") == ["95"]
    assert printed(f"def f(u16 n) -> u16\n  return n + 1\nsys.print_u16({'f(' * 95}0{')' * 95})\n") == ["95"]
    assert printed(f"let array a = [1,0]\nsys.print_u16({'a[' * 95}0{']' * 95})\n") == ["1"]


def test_a_statement_with_very_many_checks():
    members = "".join(f"  u16 m{n}\n" for n in range(1000))
    pops = ",".join(["a.pop()"] * 1000)
    text = f"struct big\n{members}let array a = [{','.join('1' * 999)}]\nlet big b = <{pops}>\n"
    assert finish(*start(analyse("b4", text))).ending == "array-empty"
