"""What holds for any text in any language."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.cancellation import cancellation_hook
from pentaglot_analyzers.syntax.lexer import Lexer
from pentaglot_analyzers.syntax.parser import Grammar
from pentaglot_analyzers.text.source import Source
from support.mutation import ODD, answers_at, edited, edits, fragments, texts, whole_file_answers
from support.running import EXAMPLES, run_all_ways

each_language = pytest.mark.parametrize("language", LANGUAGES)


def fresh(language, text):
    return Analysis(LANGUAGES[language], Source(text))


@each_language
def test_parsing_any_text_loses_nothing_and_raises_nothing(language, monkeypatch):
    parse, lex, parsed = Grammar.parse, Lexer.tokens, []

    def lossless_lex(self, text, start=0):
        tokens = lex(self, text, start)
        assert "".join(token.prefix + token.text for token in tokens) == text[start:]
        return tokens

    def lossless_parse(self, tokens, start):
        result = parse(self, tokens, start)
        assert list(result.tree.tokens()) == list(tokens)
        parsed.append(result)
        return result

    monkeypatch.setattr(Grammar, "parse", lossless_parse)
    monkeypatch.setattr(Lexer, "tokens", lossless_lex)
    soup = st.lists(st.sampled_from(ODD) | st.sampled_from(fragments(language)), max_size=60)

    @given(st.text() | soup.map("".join) | soup.map(" ".join))
    def check(text):
        whole_file_answers(fresh(language, text))

    check()
    assert parsed


@pytest.mark.parametrize("example", EXAMPLES, ids=str)
def test_no_word_of_the_source_is_lost_on_the_way_to_the_editor(example):
    analysis = example.analysis()
    left = [list(line) for line in analysis.source.lines]
    for span, _ in analysis.semantic_tokens():
        left[span.line][span.column : span.end_column] = " " * len(span.text)
    assert re.findall(r"\w+", "\n".join(map("".join, left))) == []


@pytest.mark.parametrize("example", EXAMPLES, ids=str)
@pytest.mark.slow
def test_every_feature_answers_wherever_an_example_is_cut(example):
    whole = example.analysis()
    text = whole.source.text
    # Long examples are cut at every few characters, to keep this quick.
    stride = 1 + len(text) // 400
    for cut in range(0, len(text) + 1, stride):
        analysis = whole.revised(Source(text[:cut], whole.source.path))
        whole_file_answers(analysis)
        answers_at(analysis, analysis.source.end.start, renaming=cut % 5 == 0)
    for analysis in (whole, whole.revised(Source(text[: len(text) // 2], whole.source.path))):
        for offset in range(0, len(analysis.source.text), stride):
            answers_at(analysis, analysis.source.position(offset))


@each_language
def test_after_any_edits_the_result_equals_a_fresh_one(language):
    @given(st.sampled_from(texts(language)), st.lists(edits(language), min_size=1, max_size=5))
    def check(text, changes):
        analysis = fresh(language, text)
        whole_file_answers(analysis)
        for change in changes:
            text = edited(text, change)
            analysis = analysis.revised(Source(text))
            position = analysis.source.position(int(change[0] * len(text)))
            assert answers_at(analysis, position) == answers_at(fresh(language, text), position)
            assert whole_file_answers(analysis) == whole_file_answers(fresh(language, text))

    check()


@each_language
def test_an_abandoned_analysis_leaves_the_caches_sound(language):
    class Abandoned(Exception):
        pass

    def abandon():
        raise Abandoned

    text = "\n".join(texts(language))
    analysis = fresh(language, text)
    with pytest.raises(Abandoned), cancellation_hook(abandon):
        whole_file_answers(analysis)
    assert whole_file_answers(analysis.revised(Source(text))) == whole_file_answers(fresh(language, text))


@each_language
def test_a_damaged_program_that_still_starts_runs_the_same_every_way(language):
    started = []

    @given(st.sampled_from(texts(language)), st.randoms(use_true_random=False))
    def check(text, chance):
        lines = text.split("\n")
        lines.insert(chance.randrange(len(lines)), chance.choice(lines))
        del lines[chance.randrange(len(lines))]
        analysis = fresh(language, "\n".join(lines))
        if not analysis.compile_errors and "clock" not in text:
            started.append(run_all_ways(analysis, "3\n4\n", max_steps=2000))

    check()
    assert started
