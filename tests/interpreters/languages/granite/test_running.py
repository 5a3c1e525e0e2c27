import pytest

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.registry import inspector_of
from support.fixtures import analyse
from support.running import finish, run, start


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (":!x", "undefined-name"),
        (":>a,x:-end,x,1:@end", "invalid-type"),
        (":d1,0,x", "division-by-zero"),
        (":d-9223372036854775808,-1,x", "overflow"),
        (":>-9223372036854775808,x:vx", "overflow"),
        (":|", "return-without-push"),
        (":?x", "invalid-input"),
        (":>ab,s:@again:*s,s,s:<again", "limit-exceeded"),
    ],
)
def test_run_time_errors_keep_earlier_output(text, code):
    outcome = run("granite", f":>1,one:!one\n{text}")
    assert (outcome.stdout[:2], outcome.ending, outcome.line) == ("1\n", code, 2)


def test_endless_recursion():
    assert finish(*start(analyse("granite", ":@f:#:<f"))).ending == "stack-overflow"


def test_division_rounds_toward_zero():
    assert run("granite", ":d-7,2,a:d7,-2,b:d-7,-2,c:!a:!b:!c").stdout == "-3\n-3\n3\n"


def test_a_programs_text_is_never_code():
    hostile = "\"'); import os #{}\\"
    assert run("granite", f":>{hostile},{hostile}:!{hostile}").stdout == hostile + "\n"


def test_push_without_a_jump_resumes_after_itself():
    assert run("granite", ":>0,n:#:^n:!n:=end,n,2:|:@end").stdout == "1\n2\n"


def test_frames_are_named_after_labels():
    executor, _ = start(analyse("granite", ":#:<outer\n:~\n:@outer:#:<inner:|\n:@inner:|"))
    inspector = inspector_of(executor.program)
    names = []
    while not executor.is_finished:
        names.append("/".join(frame.name for frame in inspector.frames(executor.machine)))
        executor.step()
    assert names == [*["main"] * 2, *["outer/main"] * 3, *["inner/outer/main"] * 2, "outer/main", "main"]


def test_variables_keep_their_type():
    executor, _ = start(analyse("granite", ":>5,n:>hi,s:>1,later"))
    executor.run(2)
    number, text = inspector_of(executor.program).scopes(executor.machine, 0)[0].variables
    assert (number.name, number.type, number.text, text.type) == ("n", "integer", "5", "string")
    with pytest.raises(RequestError):
        number.assign(executor.machine, "five")
