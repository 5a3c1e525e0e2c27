import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.features.navigation import occurrence_at
from pentaglot_analyzers.features.rename import rename
from pentaglot_analyzers.text.files import read_source
from pentaglot_analyzers.text.source import Position, Source
from support.dap_client import Client
from support.running import run_all_ways


@pytest.fixture
def project(tmp_path):
    """Writes files, and analyses the first."""

    def analysed(files, **options):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        source = read_source(str(tmp_path / next(iter(files))))
        return Analysis(LANGUAGES["knl"], source, working_directory=str(tmp_path), **options)

    return analysed


def locations(analysis):
    return [(d.span.source.path[-4:], d.span.line + 1, d.code) for d in analysis.diagnostics]


def test_files_that_include_each_other_are_read_once_and_queued(project):
    reads = []
    files = {
        "m.k": '#include "a.kh"\n#include "b.kh"\n#include "./a.kh"\nprint "m";',
        "a.kh": '#include "c.kh"\n#include "m.k"\nprint "a";',
        "b.kh": '#include "a.kh"\nprint "b";',
        "c.kh": 'print "c";',
    }
    analysis = project(files, read=lambda path: reads.append(path) or read_source(path))
    assert run_all_ways(analysis).stdout == "m\na\nb\nc\n"
    assert len(reads) == 3
    assert [link.path[-4:] for link in analysis.links] == ["a.kh", "b.kh", "a.kh"]


def test_the_working_directory_comes_before_the_files_own(project):
    files = {"in/m.k": '#include "a.kh"\n#include "b.kh"', "a.kh": "print 1;", "in/a.kh": "print 2;"}
    assert run_all_ways(project(files | {"in/b.kh": "print 3;"})).stdout == "1\n3\n"


def test_a_missing_file_or_a_folder_gives_one_message(project):
    assert locations(project({"mm.k": '#include "no.kh"\ngoto helper;'})) == [("mm.k", 1, "missing-include")]
    assert "folder" in project({"m.k": '#include "lib"', "lib/a.kh": ""}).compile_errors[0].message


def test_mistakes_are_reported_in_their_own_file(project):
    analysis = project({"m.k": '#include "a.kh"\ngoto f;', "a.kh": "label f;\n0 1 /;\nprint nope;"})
    assert locations(analysis) == [("a.kh", 2, "division-by-zero"), ("a.kh", 3, "undefined-name")]
    assert run_all_ways(analysis).line == 2


def test_unsaved_text_of_a_header_is_used(project):
    analysis = project({"m.k": '#include "a.kh"\ngoto f;', "a.kh": ""})
    assert analysis.revised(Source("label f;", analysis.model.sources[1].path)).diagnostics == []


def test_constants_reach_into_a_header_but_not_out_of_it(project):
    files = {"mm.k": '#include "a.kh"\n#const A 1\nprint B;', "a.kh": "#const B 2\nprint A;"}
    assert locations(project(files)) == [("mm.k", 3, "const-before-definition")]


def test_falling_into_a_header(project):
    main = '#include "a.kh"\nvar back; r @ back $; goto f; label r;'
    assert locations(project({"mm.k": main, "a.kh": "label f; goto back;"})) == [
        ("mm.k", 1, "falls-into-include")
    ]
    assert locations(project({"mm.k": main, "a.kh": "goto out; label f; goto back; label out;"})) == []


def test_a_header_alone_leaves_names_and_the_stack_to_its_includers(project):
    analysis = project({"a.kh": "label f; + total $; 1 cursor @ $; end goto back;\n0 1 /;"})
    assert locations(analysis) == [("a.kh", 2, "division-by-zero")]
    with pytest.raises(RequestError, match="not known here"):
        rename(analysis, occurrence_at(analysis, Position(0, 12)).symbol, "sum")


def test_rename_reaches_included_files(project):
    analysis = project({"m.k": 'var x;\n#include "a.kh"', "a.kh": "print x; then var x; print x; end"})
    edits = rename(analysis, occurrence_at(analysis, Position(0, 4)).symbol, "y")
    assert [(edit.span.source.path[-2:], edit.span.column) for edit in edits] == [(".k", 4), ("kh", 6)]


def test_a_breakpoint_in_a_header_stops_there(project):
    analysis = project({"m.k": '#include "a.kh"\nvar n; 4 n $;', "a.kh": "\nn @ 1 + n $;\nprint n;"})
    with Client() as client:
        client.initialize()
        client.launch(analysis.source.path)
        client.set_breakpoints(2, path=analysis.model.sources[1].path)
        client.finish_configuration()
        stop = client.stopped("breakpoint")
        assert (stop.line, stop.variables["n"]) == (2, "4")
        assert client.step().variables["n"] == "5"
        assert client.step("stepBack").variables["n"] == "4"


def test_a_chain_of_includes_ends_at_the_limit(project):
    def chain(depth):
        return project(
            {f"{n}.kh": f'#include "{n + 1}.kh"' for n in range(depth)} | {f"{depth}.kh": "print 1;"}
        )

    assert run_all_ways(chain(64)).stdout == "1\n"
    (refusal,) = chain(65).compile_errors
    assert (refusal.code, refusal.span.text) == ("limit-exceeded", '"65.kh"')
    assert "64 files deep" in refusal.message


def test_many_includes_side_by_side_are_no_chain(project):
    headers = {f"{n}.kh": "print 1;" for n in range(100)}
    main = "".join(f'#include "{name}"\n' for name in headers)
    assert run_all_ways(project({"m.k": main} | headers)).stdout == "1\n" * 100
