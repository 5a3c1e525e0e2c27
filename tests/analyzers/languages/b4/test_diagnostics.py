import pytest

from support.fixtures import analyse, check_diagnostics, check_fix


def check(text, **options):
    return check_diagnostics("b4", text, **options)


def test_an_undefined_name_says_where_it_is():
    later, local, freed, misspelt, library = check("""
        var u16 score
        def show()
          helper()
          ^^^^^^ undefined-name: further down, on line 5
          sys.print_u16(score)
          //            ^^^^^ undefined-name: local of the main program
        def helper()
          var u16 count
          free count
          count++
          ^^^^^ undefined-name: freed on line 7
        scroe = scroe + 1
        ^^^^^ undefined-name: Did you mean `score`?
        sys.print_u61(1)
        ^^^^^^^^^^^^^ unknown-library: Did you mean `sys.print_u16`?
        """)
    assert [found.notes[0].span.line for found in (later, local, freed)] == [4, 0, 6]
    assert not any(fix.safe for found in (misspelt, library) for fix in found.fixes)


def test_the_other_dialects_library():
    check("var u16 n sys.random()\n//        ^^^^^^^^^^ undefined-name: Only the 1.5 dialect's library\n")
    check("include *\ninclude sys.consts\ninclude sys.font\n//      ^^^^^^^^ unknown-library\n")


def test_fixes_for_a_name_out_of_reach():
    check_fix("b4", "let u16 n\ndef f()\n  n++\n", "global", "global u16 n\ndef f()\n  n++\n")
    check_fix("b4", "f(1)\ndef f(u16 n)\n  pass\n", "sig", "sig f(u16 n)\nf(1)\ndef f(u16 n)\n  pass\n")


def test_a_wrong_type_names_both_and_the_conversion():
    check("""
        let u16 small
        let u32 big = small
        //            ^^^^^ invalid-type: `big` is `u32`, but this is `u16`. Widen it with `#0,$small#`.
        small = big
        //      ^^^ invalid-type: Take its low word with `#$big[1]#`.
        big += small
        //     ^^^^^ invalid-type: `u32`, but this is `u16`
        let bool flag = 1
        //              ^ invalid-type: Write `true` or `false`.
        while small
        //    ^^^^^ invalid-type: `small != 0`
          small = flag + 1
        //        ^^^^ invalid-type: `+` works on numbers
        if "a" == "b"
        // ^^^ invalid-type
          small = *big
        //         ^^^ invalid-type: A pointer is `u16`
        small = sys.vram.clear()
        //      ^^^^^^^^^^^^^^^^ invalid-type: gives no value
        let float ratio
        //  ^^^^^ invalid-type: does not exist
        let u17 other = ratio + small
        //  ^^^ invalid-type: Did you mean `u16`?
        other = "no cascade"
        """)


@pytest.mark.parametrize(
    ("head", "line", "mended"),
    [
        ("let u16 a\nlet u32 b\n", "b = a", "b = #0,$a#"),
        ("let u16 a\nlet u32 b\n", "a = b", "a = #$b[1]#"),
        ("var u16 a\nvar u32 b\n", "b = a", "b = 0..a"),
        ("var u16 a\nvar u32 b\n", "a = b", "a = b:1"),
    ],
)
def test_a_conversion_is_a_fix_that_checks(head, line, mended):
    check_fix("b4", head + line, "Change", head + mended)
    assert analyse("b4", head + mended).compile_errors == []


def test_a_number_must_fit_by_value():
    check("""
        let u16 a = -1
        //          ^^ overflow: Use a type such as `s16`
        let s16 b = 0xffff
        //          ^^^^^^ overflow
        b = -32768
        if a < 70000
        //     ^^^^^ overflow
          sys.print_u32(4294967296)
        //              ^^^^^^^^^^ overflow
        """)
    check("var s16 b -32768\n//        ^^^^^^ overflow: -32767 to 32767\n")


def test_mixing_signs_warns_once_a_line():
    check("""
        let u16 u
        let s16 s = u
        //          ^ warning implicit-sign-cast
        s = s + u
        //  ^ implicit-sign-cast
        let array a = [1,2]
        u = a[s]
        //    ^ warning implicit-sign-cast
        """)
    check("var s16 s\nvar array a [1,2]\na[s] = 1\n  ^ error invalid-type\n")


def test_a_hash_switches_off_the_type_but_not_the_size():
    check("""
        def bits(str text, u32 wide) -> #u16
          if wide > 0
            return wide
        //         ^^^^ invalid-type: sizes must agree
          return text
        let u16 n = bits#(true, 1)
        """)


def test_redeclared_and_reserved_names():
    found = check("""
        global u16 total
        def f(u16 total, u16 n, u16 n)
        //        ^^^^^ warning shadowing: line 1
        //                          ^ redeclared
          let u16 f
        //        ^ redeclared
          for let u16 i; i < 2; i++
            global u16 i
        //             ^ redeclared: even from a loop
        def f()
        //  ^ redeclared
          let u16 while
        //        ^^^^^ reserved-name
          repeat 2
            let u16 again
        //          ^^^^^ redeclared: `repeat`
        struct pair
          u16 x
          u16 x
        //    ^ redeclared
        let u16 pair
        //      ^^^^ reserved-name
        """)
    assert found[0].notes[0].span.line == 0


def test_calls_and_headers():
    check("""
        def f(u16 a = 1, u16 b)
        //               ^^^^^ default-order
          return 1
        //       ^ return-value
        def g(u16 a, u16 b = a) -> u16
          return
          ^^^^^^ return-value
        g(1)
        ^^^^ warning discarded-result
        let u16 n = g(1, 2, 3)
        //          ^^^^^^^^^^ argument-count: 1 to 2 arguments, but gets 3
        n = g
        //  ^ invalid-type: is a function
        n(1)
        ^ invalid-type: not a function
        return
        ^^^^^^ return-outside-function
        repeat 2
          continue
          ^^^^^^^^ outside-loop: `repeat`
        sig h(u16 a)
        sig unused()
        sig k(u16 a)
        h(1)
        ^ missing-definition
        def k(u32 a)
        //  ^ warning signature-mismatch
          pass
        """)


def test_missing_return():
    check("""
        def none_at_all() -> u16
        //  ^^^^^^^^^^^ error missing-return
          pass
        def sometimes(bool b) -> u16
        //  ^^^^^^^^^ warning missing-return
          while true
            if b
              break
            return 1
        def each_branch(u16 n) -> u16
          if n == 0
            return 1
          else if n == 1
            {stop}
          else
            return 2
        def for_ever() -> u16
          while true
            if sys.random() == 1
              return 1
        """)
    check("def f() -> u16\n//  ^ warning missing-return\n  var u16 n\n")


def test_a_function_that_stores_its_result_needs_no_return():
    check("def f(u16 n) -> u16\n  var u16 m n + 1\n  __return = m\n")
    check("def f(u32 n) -> u16\n  var u32 m n\n  {copy &m[1] &__return}\n")
    check("def f() -> u16\n//  ^ error missing-return\n  let u16 m = 1\n  __return = m\n")


def test_constants():
    check("""
        let u16 n
        const u16 A = n + 1
        //            ^^^^^ not-constant
        const u16 B
        //        ^ missing-initialiser
        const bool ON = !false
        const u16 C = 2
        C++
        ^ assign-to-const
        {write 1 &C}
        //        ^ assign-to-const
        const array T = [C, n]
        //                  ^ not-constant
        T.append(1)
        ^ assign-to-const
        n = n << C
        //       ^ shift-count
        const u16 ZERO = 2 - 2
        n = n % ZERO
        //      ^^^^ warning division-by-zero
        """)
    check("const u16 A 1\nfree A\n//   ^ bad-free\n")


def test_arrays():
    check("""
        let array a = (u16,2)[1,2,3]
        //            ^^^^^^^^^^^^^^ array-too-long
        let array b
        //        ^ missing-initialiser
        let array c = []
        //            ^^ invalid-type: needs a type
        let array d = (s16,4)[]
        let u16 n = d
        //          ^ array-as-value
        n = [1]
        //  ^^^ array-as-value
        d[4] = 1
        //^ warning index-out-of-range
        d.apend(1)
        //^^^^^ unknown-member: Did you mean `append`?
        d.insert(1)
        ^^^^^^^^^^^ argument-count
        n[0] = 1
        ^ invalid-type: Only an array
        def f(array items)
        //    ^^^^^ array-as-value
          items[0] = 1
        """)


def test_no_index_is_out_of_range_once_assembly_can_move_the_array():
    check("let array view = (u16)[]\n{write vram.0 &view[0]}\nview[9] = 1\n")


def test_structs():
    check("""
        struct point
          u16 x
          u16 y
        struct line
          point from
        let point p = <1,2,3>
        //            ^^^^^^^ struct-arity
        let line l = <<1,"two">>
        //               ^^^^^ invalid-type: The member `y`
        p.z = 1
        //^ unknown-member: `x` and `y`
        p = p + p
        //  ^ invalid-type: Use its members
        p.x = l.from.x
        //    ^^^^^^^^ syntax-error: one level
        p = l
        //  ^ invalid-type
        """)
    check("struct one\n  u16 x\nvar one v\n//      ^ missing-initialiser\n")


def test_strings_hold_only_ascii_but_comments_anything():
    check('// naïve\nsys.print_string("naïve")\n//                  ^ bad-character: U+00EF\n')


def test_assembly():
    check("""
        let u32 wide
        {wirte 1 vram.0}
         ^^^^^ bad-asm: Did you mean `write`?
        {write 1}
        ^^^^^^^^^ bad-asm: 2 operands
        {write 70000 vram.0}
        //     ^^^^^ overflow
        {write 1 vram.1024}
        //       ^^^^^^^^^ bad-asm: `vram.1023`
        {write [[8]] alu.1}
        //     ^^^^^ bad-asm
        {write wide alu.1}
        //     ^^^^ bad-asm: `$wide[0]`
        {write $wide alu.3}
        //     ^^^^^ word-index
        //           ^^^^^ bad-asm
        {write [alu.<<] &wide[2]}
        //      ^^^^^^ wrong-dialect
        //              ^^^^^^^^ word-index
        {call 1 2}
         ^^^^ unsupported-asm
        {top:}
        {top:}
         ^^^ duplicate-label
        {goto ~tpo $wide[1]}
        //     ^^^ undefined-label: Did you mean `top`?
        def f()
          {goto ~top}
        //       ^^^ unsupported-asm: another function
        """)


def test_data_blocks():
    check("""
        let u16 p = #~sys.vram.glyphs+6# + #~chunk_-8#
        ### table:
        chunk_-8:
        // a comment
        0x10000
        ^^^^^^^ overflow
        1, 2
        ^^^^ bad-asm
        ~table+1
        #nowhere
         ^^^^^^^ undefined-label
        table:
        ^^^^^ duplicate-label
        ###
        """)


def test_grouping_that_differs_from_the_usual():
    check("""
        let u16 a
        a = a+a*a
        //  ^^^^^ warning surprising-grouping: `a+a`
        a = a - a-1
        //  ^^^^^^^ surprising-grouping
        a = a*a+1
        a = a + a*a
        a = a + a-1
        a *= a + 1
        if a<1 & a>2
          pass
        if a&4 == 4
          pass
        """)


def test_positions_off_the_screen():
    check("""
        sys.vram.set_pixel(127, 128)
        //                      ^^^ warning off-screen: pixels
        sys.print_u16(200, 16)
        //                 ^^ off-screen: cells
        sys.vram.draw_circle(130, 5, 9)
        """)


def test_unused_and_unreachable_code_is_faded():
    check(
        """
        global u16 spare
        //         ^^^^^ hint unused-variable
        global u16 used
        def f(u16 ignored)
          let u16 idle = used
        //        ^^^^ unused-variable
          {goto ~on}
          idle = 1
          ^^^^^^^^ hint unreachable-code
          idle = 2
          {on:}
          return
        while true
        ^^^^^^^^^^ endless-loop
          f(1)
        def g()
          pass
        g()
        ^^^ unreachable-code
        """,
        hints=True,
    )


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("def f(u16 n) -> u16\n  if n > 1\n  return 1\n  return 2\nsys.print_u16(f(1))\n", "bad-indent"),
        ("def f() -> u16\n  return 1\n    sys.print_u16(1)\nsys.print_u16(f())\n", "bad-indent"),
        ("while true\nsys.print_u16(1)\n", "bad-indent"),
        ("{goto ~on}\n{on:\nsys.print_u16(1)\n", "syntax-error"),
    ],
)
def test_a_slip_that_changes_the_flow_gets_one_message(text, code):
    assert [found.code for found in analyse("b4", text).diagnostics] == [code]


_CALLED = "\n  return a\nlet u16 b = f(1)\nsys.print_u16(b)\n"
_USED = "\n  u16 y\nlet point p = <1,2>\nsys.print_u16(p.x + p.y)\n"


@pytest.mark.parametrize(
    "text",
    [
        *(f"{word} f(u16 a) -> u16{_CALLED}" for word in ("fn", "df", "define", "u16")),
        f"sg f(u16 a) -> u16\ndef f(u16 a) -> u16{_CALLED}",
        "whle true\n  if true\n    break\n  continue\n",
        "def (u16 a) -> u16\n  return 1\n",
        f"struc point\n  u16 x{_USED}",
        f"struct point\n  16 x{_USED}",
        f"struct point\n  u16x{_USED}",
    ],
)
def test_a_mistyped_header_or_member_gets_one_message(text):
    assert [found.code for found in analyse("b4", text).diagnostics] == ["syntax-error"]


@pytest.mark.parametrize("given", ["u16 a = 1", "u16 a 1"])
@pytest.mark.parametrize(("dialect", "mended"), [("classic", "var u16 a 1"), ("1.5", "let u16 a = 1")])
def test_adding_a_declaration_s_keyword_rewrites_the_rest_in_its_dialect(given, dialect, mended):
    check_fix("b4", f"{given}\na++\n", "Add", f"{mended}\na++\n", dialect=dialect)


def test_a_long_run_of_unreachable_statements_is_one_hint():
    (found,) = analyse("b4", "{stop}\n" + "".join(f"sys.print_u16({n})\n" for n in range(400))).diagnostics
    assert (found.span.line, found.span.end_line) == (1, 400)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("global array a = (u16,30000)[]\nglobal array b = (u16,30000)[]\n", 2),
        ("var u16 n\nvar array a (u16,17000)[]\n", 2),
        ("let u16 n\n###\n" + "0\n" * 50_000 + "###\n", 2),
        ("struct s0\n  u32 a\n" + "".join(f"struct s{n + 1}\n  s{n} a\n  s{n} b\n" for n in range(10)), 32),
    ],
    ids=["globals", "classic", "data", "struct"],
)
def test_a_program_that_does_not_fit_is_an_error(text, line):
    assert [(found.code, found.span.line + 1) for found in analyse("b4", text).compile_errors] == [
        ("too-large", line)
    ]


def test_a_declaration_cannot_use_its_own_name():
    check("let u16 n = n\n//          ^ undefined-name: its own declaration\n")


def test_a_loop_that_is_entered_by_a_jump_can_end():
    text = "let u16 n\n{goto ~inside}\nwhile n < 3\n  {inside:}\n  n++\nsys.print_u16(n)\n"
    assert all(found.span.end_line < 5 for found in analyse("b4", text).diagnostics)


def test_the_planned_types_are_not_reserved():
    check("def double(u16 float) -> u16\n  return float + float\n")


def test_colour_codes_copied_from_a_terminal():
    text = "\x1b[1;32mlet\x1b[0m u16 a = 1\x1b[0m\nsys.print_u16(a)\n"
    assert [found.code for found in analyse("b4", text).diagnostics] == ["syntax-error"]
    assert check_fix("b4", text, "colour codes", "let u16 a = 1\nsys.print_u16(a)\n").safe
