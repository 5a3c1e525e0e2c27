from support.dap_client import debug

BANKS = """\
02 01 count
02 02 list
12 01 3
13 07 1.5
15 02
51 02 01
15 03
51 03 07
51 02 03
12 01 3
13 07 1.5
03 00 01 ;; @show
"""


def test_banks_go_by_name_or_number_and_arrays_expand(tmp_path):
    with debug(tmp_path, "a.sn", BANKS, breakpoints=["show"]) as client:
        details = client.stopped("breakpoint").details()
        assert (details["count"]["value"], details["count"]["type"]) == ("3", "INT")
        assert [client.evaluate(text) for text in ("@01", "@07 * 2", "list[1][0]", "len(list)")] == [
            "3",
            "3.0",
            "1.500000",
            "2",
        ]
        first, inner = client.children(details["list"])
        assert (first["name"], first["value"], inner["indexedVariables"]) == ("[0]", "3", 1)
        assert client.children(inner)[0]["evaluateName"] == "list[1][0]"


def test_an_item_can_be_set_and_its_writer_found(tmp_path):
    with debug(tmp_path, "a.sn", BANKS, breakpoints=["show"]) as client:
        reference = client.stopped("breakpoint").details()["list"]["variablesReference"]
        assert client.ask("setVariable", variablesReference=reference, name="[0]", value="9")["value"] == "9"
        assert client.evaluate("list[0]") == "9"
        client.watch("list[0]")
        assert client.step("reverseContinue", "data breakpoint").text == "51 02 01"


def test_single_keys_take_a_typed_line_a_character_at_a_time(tmp_path):
    with debug(tmp_path, "a.sn", "04 02 01\n03 00 01\n" * 4) as client:
        client.type("ab")
        client.await_output("10\n")
        client.type("/eof")
        assert (client.ended(), client.output()) == (0, "97\n98\n10\n-1\n")


def test_random_numbers_are_the_same_after_going_back(tmp_path):
    with debug(tmp_path, "a.sn", "04 03 01\n04 03 02\n03 00 01\n", breakpoints=[3]) as client:
        drawn = client.stopped("breakpoint").variables
        client.step("reverseContinue", "entry")
        assert client.step("continue", "breakpoint").variables == drawn
        assert len(set(drawn.values())) == 2


def test_the_warning_filter_stops_at_an_ignored_instruction(tmp_path):
    text = "14 01 words\n12 02 1\n31 01 02\n03 00 01\n"
    with debug(tmp_path, "a.sn", text, filters=["warnings"]) as client:
        assert client.stopped("exception").line == 3
        assert (client.run_to_end(), client.output()) == (0, "words\n")
