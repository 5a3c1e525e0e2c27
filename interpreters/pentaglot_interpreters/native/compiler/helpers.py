"""The functions that native code calls for strings, lists and powers. A module has only those that it needs.

One that cannot do its work changes nothing that a program could see, and returns FAILED. The heap is never
freed: when it is full, the state goes out to Python and only what is alive comes back in.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from pentaglot_interpreters.ir.primitives import COPY_BYTES
from pentaglot_interpreters.native import layout as at
from pentaglot_interpreters.native.compiler.assembler import Function
from pentaglot_interpreters.native.compiler.code import has_tag
from pentaglot_interpreters.native.layout import HIGHEST as FAILED
from pentaglot_interpreters.native.layout import LIST, LONGEST_STRING, NONE, STR, TAGS

_DEEPEST_COPY = 64
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD


def byte_length(string: str) -> str:
    return f"(and (shr_u {string} {at.LENGTH_SHIFT}) {LONGEST_STRING})"


def _string(address: str, length: str) -> str:
    return f"(or (or {address} (shl {length} {at.LENGTH_SHIFT})) {TAGS[STR]})"


def _fail_if(test: str) -> str:
    return f"{test} if:seldom (return {FAILED}) end"


def _allocate(name: str, size: str) -> str:
    top = f"(tee $top (add (tee {name} (load (at {at.HEAP_TOP}))) (and (add {size} 7) -8)))"
    return f"{_fail_if(f'(gt_u {top} (load (at {at.HEAP_END})))')} (store (at {at.HEAP_TOP}) $top)"


def _for(name: str, end: str, body: str) -> str:
    """Counts a local up from what it holds."""
    advance = f"(set {name} (add {name} 1)) (br $again)"
    return f"loop $again (lt_s {name} {end}) if {body} {advance} end end"


def _polynomial(x: str, coefficients: list[float]) -> str:
    first, *others = coefficients
    return f"(f64.add f64:{first} (f64.mul {x} {_polynomial(x, others)}))" if others else f"f64:{first}"


def _byte(string: str) -> str:
    return f"(load8_u (at (add {string} $i)))"


def _copy_bytes(to: str, string: str, length: str) -> str:
    """`copy` is a call into the engine, which costs more than a few bytes do."""
    one = f"(store8 (at (add {to} $i)) {_byte(string)})"
    short = f"(set $i 0) {_for('$i', length, one)}"
    return f"(le_u {length} 12) if {short} else (copy (at {to}) (at {string}) (at {length})) end"


_HELPERS = {
    # The first string grows in place if it is the last to have done so, and has room.
    "join $a $b": f"""
        (eqz (tee $first {byte_length("$a")})) if (return $b) end
        (eqz (tee $second {byte_length("$b")})) if (return $a) end
        {_fail_if(f"(gt_u (tee $length (add $first $second)) {LONGEST_STRING})")}
        (set $header (sub (and $a {at.ADDRESS_MASK}) 8))
        (i32.or (ne (load32_u (at $header)) $first) (gt_u $length (load32_u+4 (at $header)))) if
            {_allocate("$header", "(add (tee $room (add (add $length (shr_u $length 1)) 16)) 8)")}
            (store32+4 (at $header) $room)
            {_copy_bytes("(add $header 8)", "$a", "$first")}
        end
        (store32 (at $header) $length)
        {_copy_bytes("(add (add $header 8) $first)", "$b", "$second")}
        {_string("(add $header 8)", "$length")}""",
    "digits $number $width": f"""
        {_allocate("$p", "48")}
        (set $p (tee $end (add $p 32)))
        (set $rest (select (sub 0 $number) $number (lt_s $number 0)))
        loop $again
            (store8 (at (tee $p (sub $p 1))) (add (rem_u $rest 10) 48))
            (br_if $again (i32.or (ne (tee $rest (div_u $rest 10)) 0) (lt_s (sub $end $p) $width)))
        end
        (lt_s $number 0) if (store8 (at (tee $p (sub $p 1))) 45) end
        (store32 (at (sub $p 8)) (tee $length (sub $end $p)))
        (store32 (at (sub $p 4)) (add $length 16))
        {_string("$p", "$length")}""",
    "character $byte": f"""
        {_allocate("$p", "16")}
        (store (at $p) 0) (store+8 (at $p) $byte)
        {_string("(add $p 8)", "1")}""",
    "string_at $words $table $size $address": f"""
        (set $p (add (load (at {at.HEAP_TOP})) 8))
        loop $again
            {_fail_if(f"(i32.or (ge_u $address $size) (ge_u (add $p $length) (load (at {at.HEAP_END}))))")}
            (eqz (load8_u (at (add $table (shr_u $address {at.PAGE_BITS}))))) if:seldom
                (store (at {at.ABSENT_WORD}) $address) (return {FAILED})
            end
            (ne (tee $word (load (at (add $words (shl $address 3))))) 0) if
                (store8 (at (add $p $length)) $word)
                (set $address (add $address 1)) (set $length (add $length 1)) (br $again)
            end
        end
        {_fail_if(f"(gt_u $length {LONGEST_STRING})")}
        {_allocate("$header", "(add $length 8)")}
        (store (at $header) 0)
        {_string("$p", "$length")}""",
    "parse $text": f"""
        (set $length {byte_length("$text")})
        (set $first (load8_u (at $text)))
        (set $i (extend_i32_u (i32.or (eq $first 43) (eq $first 45))))
        (ge_u $i $length) if (return {TAGS[NONE]}) end
        loop $again
            (set $digit (sub {_byte("$text")} 48))
            (i32.or (gt_u $digit 9) (gt_u $number {FAILED // 10})) if (return {TAGS[NONE]}) end
            (set $number (add (mul $number 10) $digit))
            {_fail_if("(gt_u $i 64)")}
            (br_if $again (lt_u (tee $i (add $i 1)) $length))
        end
        {_fail_if(f"(ge_u $number {at.FIRST_BOXED})")}
        (select (sub 0 $number) $number (eq $first 45))""",
    # Of two boxed words, of which one may be a string. Above the answer's bit is how many bytes were read.
    "equal $a $b": f"""
        (i32.and {has_tag("$a", STR)} {has_tag("$b", STR)}) if
            (eq $a $b) if (return 1) end
            (ne (tee $length {byte_length("$a")}) {byte_length("$b")}) if (return 0) end
            loop $words (le_u (add $i 8) $length) if
                (ne (load (at (add $a $i))) (load (at (add $b $i)))) if (return (shl $i 1)) end
                (set $i (add $i 8)) (br $words)
            end end
            {_for("$i", "$length", f"(ne {_byte('$a')} {_byte('$b')}) if (return (shl $i 1)) end")}
            (return (or (shl $i 1) 1))
        end
        (i32.and {has_tag("$a", at.FLOAT)} {has_tag("$b", at.FLOAT)}) if
            (return (extend_i32_u (f64.eq (f64.reinterpret_i64 (shl $a 8)) (f64.reinterpret_i64 (shl $b 8)))))
        end
        {_fail_if(f"(i32.eqz (i32.or (lt_s $a {at.FIRST_BOXED}) {has_tag('$a', STR)}))")}
        {_fail_if(f"(i32.eqz (i32.or (lt_s $b {at.FIRST_BOXED}) {has_tag('$b', STR)}))")}
        (extend_i32_u (eq $a $b))""",
    # There is room for both, and that was checked before anything else was changed.
    "write $a $b": f"""
        (set $p (load (at {at.OUTPUT_TOP})))
        (set $first {byte_length("$a")}) (set $second {byte_length("$b")})
        {_copy_bytes("$p", "$a", "$first")}
        {_copy_bytes("(add $p $first)", "$b", "$second")}
        (store (at {at.OUTPUT_TOP}) (add (add $p $first) $second))
        0""",
    "power $base $exponent": f"""
        (set $result 1)
        {_fail_if("(gt_u $exponent 62)")}
        loop $again (lt_s $i $exponent) if
            (set %product (f64.mul (f64.convert_i64_s $result) (f64.convert_i64_s $base)))
            {_fail_if("(f64.gt (f64.abs %product) f64:4e18)")}
            (set $result (mul $result $base)) (set $i (add $i 1)) (br $again)
        end end
        $result""",
    # e^(exponent * ln base), on floats' bits. Powers of two are split off, to keep both series short.
    "real_power $base $exponent": f"""
        {_fail_if(f"(ge_u (sub $base {1 << 52}) {2046 << 52})")}
        (set $twos (shr_s (sub $base {_BITS_OF_ROOT_HALF}) 52))
        (set %rest (f64.reinterpret_i64 (sub $base (shl $twos 52))))
        (set %ratio (f64.div (f64.sub %rest f64:1) (f64.add %rest f64:1)))
        (set %square (f64.mul %ratio %ratio))
        (set %log (f64.mul %ratio {_polynomial("%square", [2 / n for n in range(1, 23, 2)])}))
        (set %log (f64.add %log (f64.mul (f64.convert_i64_s $twos) f64:{math.log(2)})))
        (set %log (f64.mul %log (f64.reinterpret_i64 $exponent)))
        {_fail_if("(i32.eqz (f64.lt (f64.abs %log) f64:200))")}
        (set %twos (f64.nearest (f64.div %log f64:{math.log(2)})))
        (set %rest (f64.sub %log (f64.mul %twos f64:{math.log(2)})))
        (set %rest {_polynomial("%rest", [1 / math.factorial(n) for n in range(14)])})
        (add (reinterpret_f64 %rest) (shl (trunc_f64_s %twos) 52))""",
    # With room for so many items more.
    "list $length $more": f"""
        {_fail_if(f"(gt_u $length {at.ADDRESS_MASK})")}
        {_allocate("$list", "(add (tee $room (shl (add $length $more) 3)) 32)")}
        (store (at $list) (tee $p (add $list 32))) (store+8 (at $list) $length)
        (store+16 (at $list) $p) (store+24 (at $list) (add $p $room))
        (or $list {TAGS[LIST]})""",
    "zeros $length": f"""
        {_fail_if(f"(eq (tee $list (call $list $length 4)) {FAILED})")}
        (ne $length 0) if (fill (at (load (at $list))) false (at (shl $length 3))) end
        $list""",
    # `$start` is the heap's top when the outermost copy began.
    "copy $list $start $depth": f"""
        {_fail_if(f"(eq (tee $copy (call $list (tee $length (load+8 (at $list))) 2)) {FAILED})")}
        (copy (at (tee $p (load (at $copy)))) (at (load (at $list))) (at (shl $length 3)))
        (eqz $depth) if (return $copy) end
        (set $end (add $p (shl $length 3)))
        loop $again (lt_u $p $end) if
            {has_tag("(tee $item (load (at $p)))", LIST)} if
                {_fail_if(f"(gt_u $depth {_DEEPEST_COPY})")}
                {_fail_if(f"(eq (tee $item (call $copy $item $start (add $depth 1))) {FAILED})")}
                {_fail_if(f"(gt_u (sub (load (at {at.HEAP_TOP})) $start) {COPY_BYTES})")}
                (store (at $p) $item)
            end
            (set $p (add $p 8)) (br $again)
        end end
        $copy""",
    # Makes room for an item at each end: by moving the items if they fill under half of what there is.
    "make_room $list": f"""
        (set $size (shl (load+8 (at $list)) 3))
        (set $room (sub (load+24 (at $list)) (tee $low (load+16 (at $list)))))
        (lt_u $room (add (shl $size 1) 64)) if
            {_allocate("$low", "(tee $room (add (mul $size 3) 128))")}
            (store+16 (at $list) $low) (store+24 (at $list) (add $low $room))
        end
        (set $p (add $low (and (shr_u (sub $room $size) 2) -8)))
        (copy (at $p) (at (load (at $list))) (at $size))
        (store (at $list) $p)
        0""",
    # These two move the shorter side. `open` needs room at both ends, and gives the gap's address.
    "open $list $index": """
        (set $p (load (at $list))) (set $after (sub (load+8 (at $list)) $index))
        (store+8 (at $list) (add (load+8 (at $list)) 1))
        (set $gap (add $p (shl $index 3)))
        (lt_u $index $after) if
            (copy (at (sub $p 8)) (at $p) (at (shl $index 3)))
            (store (at $list) (sub $p 8)) (return (sub $gap 8))
        end
        (copy (at (add $gap 8)) (at $gap) (at (shl $after 3)))
        $gap""",
    "close $list $index": """
        (store+8 (at $list) (tee $length (sub (load+8 (at $list)) 1)))
        (set $p (load (at $list))) (set $after (sub $length $index))
        (lt_u $index $after) if
            (copy (at (add $p 8)) (at $p) (at (shl $index 3)))
            (store (at $list) (add $p 8)) (return 0)
        end
        (copy (at (tee $gap (add $p (shl $index 3)))) (at (add $gap 8)) (at (shl $after 3)))
        0""",
}
_FUNCTIONS = {
    name: Function(f"${name}", parameters, body)
    for head, body in _HELPERS.items()
    for name, *parameters in [head.split()]
}


def needed(names: Iterable[str]) -> list[Function]:
    """These helpers and those that they call."""
    found = sorted(names)
    for name in found:
        found += sorted(set(re.findall(r"call \$(\w+)", _FUNCTIONS[name].body)).difference(found))
    return [_FUNCTIONS[name] for name in found]
