"""A program's text stays text in Markdown."""

import pytest

from pentaglot_server.lsp.conversion.markup import escaped, fenced


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("![a](command:b) <img> &amp;", r"!\[a\](command:b) \<img\> \&amp;"),
        ("*a* _b_ `c` ~d~ $e$ | \\", r"\*a\* \_b\_ \`c\` \~d\~ \$e\$ \| \\"),
        ("http://a.example www.a.example a@b.example", r"http\://a.example www\.a.example a\@b.example"),
        ("# a\n    - b\n1. c\n===", "\\# a  \n\\- b  \n1\\. c  \n\\==="),
        ("Adds 1.5 (a - b) on line 2.", "Adds 1.5 (a - b) on line 2."),
    ],
)
def test_escaping(text, expected):
    assert escaped(text) == expected


def test_code_cannot_close_its_fence():
    assert fenced("a\n````\nb") == "`````text\na\n````\nb\n`````"
