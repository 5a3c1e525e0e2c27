"""What word processors, chat clients and input methods do to a program."""

_SUBSTITUTES = {
    '"': "\u201c\u201d\u201e\uff02",
    "'": "\u2018\u2019",
    "-": "\u2010\u2011\u2013\u2014\u2212",
    " ": "\u00a0\u00a0\u2009\u202f\u3000",
    "*": "\u00d7",
    "/": "\u00f7",
    "--": "\u2014",
    "...": "\u2026",
    "fi": "\ufb01",
}
_INVISIBLE = "\u200b\u200d\u200e\u2060\ufeff\u00ad"


def paste(text, at, chance):
    """The place that is replaced, and what takes its place: a look-alike, or an invisible character."""
    choices = [(len(plain), forms) for plain, forms in _SUBSTITUTES.items() if text.startswith(plain, at)]
    if not choices and "!" <= text[at] <= "~" and chance.random() < 0.6:
        choices = [(1, chr(ord(text[at]) + 0xFEE0))]
    length, forms = chance.choice(choices) if choices else (0, _INVISIBLE)
    return at, at + length, chance.choice(forms)


def pasted(text, pastes):
    for start, end, new in sorted(pastes, reverse=True):
        text = text[:start] + new + text[end:]
    return text
