"""The shape of the source tree, which docs/architecture.md describes. `lint-imports` holds the layers."""

import ast
from graphlib import TopologicalSorter

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES
from support.running import ROOT

FILES = {
    ".".join(path.relative_to(ROOT / top).with_suffix("").parts): path
    for top in ("analyzers", "interpreters", "server")
    for path in (ROOT / top).rglob("*.py")
}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in FILES.items()}
ANALYZER = "contract spec.rules syntax.parser semantics.model checks.errors checks.lints checks.abstraction"
IDE = "ide.symbols ide.describe ide.completion ide.formatter ide.reference"


def imports(module):
    """Those inside functions and under TYPE_CHECKING too."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom):
            names = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
            yield from (name for name in names if name in FILES)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_has_the_same_files_for_the_same_jobs(language):
    wanted = [f"pentaglot_analyzers.languages.{language}.{name}" for name in f"{ANALYZER} {IDE}".split()]
    wanted += [f"pentaglot_interpreters.languages.{language}.{name}" for name in ("lower", "inspector")]
    assert [name for name in wanted if name not in FILES] == []


def test_no_folder_has_more_than_14_files():
    folders = [path.parent for path in FILES.values()]
    assert {folder for folder in folders if folders.count(folder) > 14} == set()


def test_an_interpreter_imports_only_its_own_language():
    for module in FILES:
        if ".languages." in module:
            others = {name.split(".")[2] for name in imports(module) if ".languages." in name}
            assert others <= {module.split(".")[2]}, module


def test_imports_form_no_circle_outside_a_type_checker():
    def is_recursion(module, other):
        return ".typecheck." in module and ".typecheck." in other

    graph = {module: [o for o in imports(module) if not is_recursion(module, o)] for module in FILES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


def test_every_module_says_what_it_is():
    assert [name for name, tree in TREES.items() if not ast.get_docstring(tree)] == []
