import base64

from support.dap_client import Client, debug, write_program

SCOPES = """\
var n; 5 n $;
1 then
  var n; 6 n $;
  3 7 - // @terms
  ; print; // @print
end
n @; print;
"""


def test_a_breakpoint_works_inside_an_included_file(tmp_path):
    header = write_program(
        tmp_path, "twice.kh", "goto past;\nlabel twice;\nn @ 2 * n $; // @in\ngoto back;\nlabel past;\n"
    )
    main = write_program(
        tmp_path, "a.k", '#include "twice.kh"\nvar n; 21 n $;\ngoto twice;\nlabel back;\nprint n;\n'
    )
    with Client() as client:
        client.initialize()
        client.launch(main, dialect="0.2")
        assert client.set_breakpoints("in", path=header)[0]["verified"]
        client.finish_configuration()
        stop = client.stopped("breakpoint")
        assert (stop.frames[0]["source"]["path"], stop.line, stop.variables["n"]) == (str(header), 3, "21")
        client.set_breakpoints(path=header)
        assert (client.run_to_end(), client.output()) == (0, "42")


def test_the_unsaved_text_of_a_header_is_run(tmp_path):
    header = write_program(tmp_path, "part.kh", "print 1;\n")
    with debug(tmp_path, "a.k", '#include "part.kh"\n', unsaved={str(header): "print 2;"}) as client:
        assert (client.ended(), client.output()) == (0, "2\n")


def test_steps_go_by_runs_of_terms_and_instructions_by_terms(tmp_path):
    with debug(tmp_path, "a.k", SCOPES, breakpoints=["terms"]) as client:
        assert client.stopped("breakpoint").text == "3 7 -"
        client.set_breakpoints()
        assert [client.step(granularity="instruction").text for _ in range(2)] == ["7", "-"]
        stop = client.step("stepBack", granularity="instruction")
        assert (stop.text, stop.variables["top"]) == ("7", "3")
        stop = client.step()
        assert (stop.line, stop.variables["top"]) == (client.line("print"), "4")
        stop = client.step("stepBack")
        assert stop.text == "3 7 -"
        here = stop.frames[0]["instructionPointerReference"]
        listing = client.ask(
            "disassemble", memoryReference=here, instructionOffset=-100, instructionCount=103
        )
        assert len(listing["instructions"]) == 103
        assert [one["instruction"] for one in listing["instructions"][100:]] == ["3", "7", "-"]


def test_a_shadowed_variable_is_marked_and_can_be_set(tmp_path):
    with debug(tmp_path, "a.k", SCOPES, breakpoints=["terms"]) as client:
        stop = client.stopped("breakpoint")
        assert stop.variables == {"n": "6", "n (shadowed)": "5"}
        assert "evaluateName" not in stop.details()["n (shadowed)"]
        assert stop.assign("n (shadowed)", "n + 2")["success"]
        assert (client.run_to_end(), client.output()) == (0, "4\n8\n")


def test_memory_is_read_as_little_endian_cells(tmp_path):
    with debug(tmp_path, "a.k", "var n; 2 0 - n $;\nn @; // @here\n", breakpoints=["here"]) as client:
        reference = client.stopped("breakpoint").details()["n"]["memoryReference"]
        found = client.ask("readMemory", memoryReference=reference, count=8)
        assert int.from_bytes(base64.b64decode(found["data"]), "little", signed=True) == -2


def test_who_last_wrote_points_at_the_term(tmp_path):
    with debug(tmp_path, "a.k", "var n;\n1 n $; 2 n $;\nn @; // @here\n", breakpoints=["here"]) as client:
        client.stopped("breakpoint")
        client.watch("n")
        stop = client.step("reverseContinue", "data breakpoint")
        assert (stop.text, stop.frames[0]["column"], stop.variables["n"]) == ("$", 12, "1")


def test_a_sleep_gives_way_to_requests_pause_and_stop(tmp_path):
    text = 'print "a";\nsleep 1000000; // @nap\nprint "b";\nsleep 1000000;\n'
    with debug(tmp_path, "a.k", text) as client:
        client.await_output("a")
        client.ask("threads")
        assert client.step("pause", "pause").line == client.line("nap")
        assert client.output() == "a\n"
        client.ask("continue", threadId=1)
        client.await_output("b")
        client.ask("terminate")
        client.event("terminated")


def test_an_array_has_the_length_that_it_was_declared_with(tmp_path):
    text = (
        "array var a[3]; array char s[70]; array var none[0];\nfree a; alloc 1; a $; // @free\n0; // @end\n"
    )
    with debug(tmp_path, "a.k", text, breakpoints=["free", "end"]) as client:
        found = client.stopped("breakpoint").details()
        assert [found[name]["indexedVariables"] for name in ("a", "s", "none")] == [3, 70, 0]
        assert found["a"]["value"] == "{0, 0, 0}"
        client.step("continue", "breakpoint")
        assert client.evaluate("len(a)") == "64"
        client.step("reverseContinue", "breakpoint")
        assert client.evaluate("len(a)") == "3"


def test_an_error_stops_at_its_statement_with_the_stack_from_before_it(tmp_path):
    with debug(tmp_path, "a.k", "var d;\n7;\n1 d @ 10 / +;\n") as client:
        stop = client.stopped("exception")
        assert (stop.text, stop.variables["top"]) == ("1 d @ 10 / +", "7")
        assert "a.k:3:10" in client.output("stderr")
        assert client.step("stepBack").text == "7"
        client.step()
        assert client.step(reason="exception").text == "1 d @ 10 / +"
        assert (client.run_to_end(), client.output("stderr").count("a.k")) == (1, 1)
