"""Indentation, by typing key by key."""

from pathlib import Path

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES

pytestmark = pytest.mark.editor

EXAMPLES = Path(__file__).parents[2] / "examples"
NO_SERVER = 'vim.g.pentaglot = { command = "/nowhere/pentaglot" }'
TYPE = """
    report(vim.tbl_map(function(keys)
      vim.cmd("enew!")
      vim.bo.filetype = given.language
      vim.api.nvim_feedkeys(vim.keycode("i" .. keys .. "<Esc>"), "tx", false)
      return table.concat(vim.fn.getline(1, "$"), "\\n")
    end, given.keys))
"""


def examples(language):
    return [path.read_text(encoding="utf-8").rstrip("\n") for path in sorted((EXAMPLES / language).iterdir())]


def margin(line):
    return len(line) - len(line.lstrip())


def keys_for(language, text):
    """No margin is typed. Ctrl-D comes only where the text so far cannot tell that a block has ended."""
    comment, keys, offered = LANGUAGES[language].comment, [], 0
    for line in text.split("\n"):
        code = line.strip()
        is_told = code.startswith(comment) or (language == "b4" and code)
        ended = (offered - margin(line)) // 2 - code.startswith("else") if is_told else 0
        keys.append("<C-D>" * ended + code.replace("<", "<lt>"))
        if code:
            leaves_block = language == "b4" and code.split()[0] in ("return", "break", "continue", "pass")
            offered = margin(line) - 2 * leaves_block
    return "<CR>".join(keys)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_examples_come_out_as_they_are_formatted(nvim, language):
    texts = examples(language)
    keys = [keys_for(language, text) for text in texts]
    assert nvim(TYPE, before=NO_SERVER, language=language, keys=keys) == texts


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_equals_operator_agrees_with_format(nvim, language):
    lua = """
        report(vim.tbl_map(function(lines)
          vim.cmd("enew!")
          vim.bo.filetype = given.language
          vim.fn.setline(1, lines)
          vim.cmd("silent normal! gg=G")
          return table.concat(vim.fn.getline(1, "$"), "\\n")
        end, given.texts))
    """
    texts = examples(language)
    # In Blizzard 4 the margins are the program, and `=` must leave them alone.
    given = [[line if language == "b4" else line.lstrip() for line in text.split("\n")] for text in texts]
    assert nvim(lua, before=NO_SERVER, language=language, texts=given) == texts


TYPED = {
    "b4": {
        "if x > 0<CR>x++<CR>else<CR>x--": "if x > 0\n  x++\nelse\n  x--",
        "if a<CR>if b<CR>x++<CR>else<CR>x--<CR>else<CR>pass": (
            "if a\n  if b\n    x++\n  else\n    x--\nelse\n  pass"
        ),
        "if a<CR>if b<CR>x++<CR><BS><BS>else<CR>x--": "if a\n  if b\n    x++\nelse\n  x--",
        "if a<CR>if b<CR>return<CR>else<CR>x--": "if a\n  if b\n    return\n  else\n    x--",
        "if a<CR>x++<CR>elsewhere = 1<CR>iffy = 2<CR>x++": "if a\n  x++\n  elsewhere = 1\n  iffy = 2\n  x++",
        "if a<CR>x++<CR>x--<Home><CR>": "if a\n  x++\n\n  x--",
        "if a<CR>x++<CR><BS>x--<Home><CR>": "if a\n  x++\n\nx--",
        "if a<CR>if b<CR>x++<CR><BS><BS>else<Home><CR>": "if a\n  if b\n    x++\n\nelse",
        "###<CR>if a<CR>else<CR>###": "###\nif a\nelse\n###",
    },
    "knl": {
        "if a;<CR>then<CR>endless @ b $;<CR>end<CR>else then<CR>print b;<CR>end": (
            "if a;\nthen\n  endless @ b $;\nend\nelse then\n  print b;\nend"
        ),
        'print "if \\" then"; /* if */ // then<CR>1;': 'print "if \\" then"; /* if */ // then\n1;',
        "label a;<CR>#const N 2<CR>array var b {<CR>1 2<CR>};<CR>print b;": (
            "label a;\n#const N 2\n  array var b {\n    1 2\n  };\n  print b;"
        ),
        "label a;<CR>/* if<CR>end */<CR>print 1;": "label a;\n  /* if\n  end */\n  print 1;",
        "if a;<CR><C-T>print 1;<CR>print 2;<CR>end": "if a;\n    print 1;\n    print 2;\nend",
    },
    "pongo": {
        "lbl a;<CR>lbl B = 2;<CR>lblx = 1 +<CR>2;<CR>lbl c;": (
            "lbl a;\n  lbl B = 2;\n  lblx = 1 +\n      2;\nlbl c;"
        )
    },
    "granite": {":@a<CR>:!n<CR>:@b<CR>:~": ":@a\n  :!n\n:@b\n  :~"},
}


@pytest.mark.parametrize("language", TYPED)
def test_lines_move_as_they_are_typed(nvim, language):
    cases = TYPED[language]
    assert nvim(TYPE, before=NO_SERVER, language=language, keys=list(cases)) == list(cases.values())
