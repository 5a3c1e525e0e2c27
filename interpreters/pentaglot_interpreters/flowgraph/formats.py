"""The flow graph in the languages of Graphviz and Mermaid. A program's text is only ever a label."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator

from pentaglot_interpreters.flowgraph.graph import Json

_DOT_EDGES = {
    "call": "style=bold color=royalblue",
    "return": "style=dotted",
    "computed": "style=dashed color=darkorange",
}
_ARROWS = {"call": "==>", "return": "-.->", "computed": "-.->"}
_EDGE_WORDS = {"call": "call", "return": "on return", "computed": "computed"}
# Mermaid refuses more than this, and a diagram cannot raise its own limits.
_MERMAID_EDGES, _MERMAID_CHARACTERS = 500, 50_000
# Mermaid finds Markdown, HTML, formulas, icons and its own `direction` even between quotes.
_MERMAID_SIGNS = re.compile(
    r"[^A-Za-z0-9 ,.=+/()@!?-]|^[^A-Za-z]|(?<=\S)@|(?<=www)\.|(?<=direction) ", re.IGNORECASE | re.ASCII
)
# Mermaid 11 looks for these after it has read the codes, so an invisible word joiner goes inside them.
_MERMAID_LATE_SIGNS = re.compile(r"\$(?=\$)|\\(?=n)|:(?=fa-)|\ufb02(?=°)|¶(?=ß)")


def dot(graph: Json) -> str:
    lines = ["digraph flow {", "  graph [fontname=Helvetica labeljust=l style=rounded color=gray50]"]
    lines += ["  node [shape=box fontname=Courier fontsize=11]", "  edge [fontname=Helvetica fontsize=10]"]
    for group, blocks in _grouped(graph):
        nodes = list(map(_dot_node, blocks))
        if group:
            title = f'  label="{_dot_text(group["name"])}"'
            nodes = [f"subgraph cluster_{group['id']} {{", title, *(f"  {node}" for node in nodes), "}"]
        lines += (f"  {node}" for node in nodes)
    for edge in graph["edges"]:
        attributes = [
            f'label=" {label}"' if (label := _edge_label(edge)) else "",
            _DOT_EDGES.get(edge["kind"]),
        ]
        listed = " ".join(filter(None, attributes))
        lines.append(f"  {edge['from']} -> {edge['to']}" + (f" [{listed}]" if listed else ""))
    return "\n".join([*lines, "}", ""])


def mermaid(graph: Json) -> str:
    lines = ["flowchart TD", '  %%{init: {"flowchart": {"wrappingWidth": 700}}}%%']
    for group, blocks in _grouped(graph):
        nodes = [f'{block["id"]}["{"<br>".join(map(_mermaid_text, _text(block)))}"]' for block in blocks]
        if group:
            title = f'subgraph {group["id"]}["{_mermaid_text(group["name"])}"]'
            nodes = [title, *(f"  {node}" for node in nodes), "end"]
        lines += (f"  {node}" for node in nodes)
    for edge in graph["edges"]:
        label = f'|"{label}"|' if (label := _edge_label(edge)) else ""
        lines.append(f"  {edge['from']} {_ARROWS.get(edge['kind'], '-->')}{label} {edge['to']}")
    lines.append("  classDef default text-align:left")
    for mark, style in (("computed", "stroke:darkorange"), ("unreachable", "stroke-dasharray:4,color:gray")):
        if marked := ",".join(block["id"] for block in graph["blocks"] if block[mark]):
            lines += f"  classDef {mark} {style}", f"  class {marked} {mark}"
    return "\n".join([*lines, ""])


def within_mermaid_limits(graph: Json) -> Json:
    """As many of the first blocks as Mermaid will draw."""

    def first(count: int) -> Json:
        blocks = graph["blocks"][:count]
        kept = {block["id"] for block in blocks}
        edges = [edge for edge in graph["edges"] if edge["from"] in kept and edge["to"] in kept]
        return {**graph, "blocks": blocks, "edges": edges}

    def is_too_large(count: int) -> bool:
        part = first(count)
        return len(part["edges"]) >= _MERMAID_EDGES or len(mermaid(part)) > _MERMAID_CHARACTERS

    return first(bisect_left(range(len(graph["blocks"]) + 1), True, key=is_too_large) - 1)


def _grouped(graph: Json) -> Iterator[tuple[Json | None, list[Json]]]:
    groups = {group["id"]: group for group in graph["groups"]}
    members: dict[str | None, list[Json]] = {}
    for block in graph["blocks"]:
        members.setdefault(block["group"], []).append(block)
    return ((groups.get(group), blocks) for group, blocks in members.items())


def _text(block: Json) -> list[str]:
    """Marks are words as well as styles, so that they need no legend."""
    heading = [f"{block['label']}:"] if block["label"] else []
    return [
        *["(unreachable)"] * block["unreachable"],
        *heading,
        *block["lines"],
        *["(computed jump)"] * block["computed"],
    ]


def _edge_label(edge: Json) -> str:
    return ", ".join(filter(None, (edge["label"], _EDGE_WORDS.get(edge["kind"]))))


def _dot_node(block: Json) -> str:
    label = "".join(f"{_dot_text(line)}\\l" for line in _text(block))
    style = " color=darkorange" * block["computed"] + " style=dashed fontcolor=gray45" * block["unreachable"]
    return f'{block["id"]} [label="{label}"{style}]'


def _dot_text(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")


def _mermaid_text(text: str) -> str:
    text = _MERMAID_LATE_SIGNS.sub("\\g<0>\u2060", text)
    # HTML would make one blank of several.
    return _MERMAID_SIGNS.sub(lambda sign: f"#{ord(sign[0])};", text.replace("  ", " \xa0"))
