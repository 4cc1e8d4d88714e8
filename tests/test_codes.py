"""The page of diagnostics lists exactly the codes that the source can emit."""

import ast
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]


@cache
def nodes():
    paths = (ROOT / "server" / "temperino").rglob("*.py")
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def parameters():
    """The name and the parameters of each function, and of each class as it is called."""
    for node in nodes():
        if isinstance(node, ast.FunctionDef):
            yield node.name, [each.arg for each in node.args.args if each.arg != "self"]
        elif isinstance(node, ast.ClassDef):
            yield (
                node.name,
                [ast.unparse(each.target) for each in node.body if isinstance(each, ast.AnnAssign)],
            )
            for each in node.body:
                if isinstance(each, ast.FunctionDef) and each.name == "__init__":
                    yield node.name, [arg.arg for arg in each.args.args[1:]]


def code_expressions():
    """What is passed as `code`, is its default, is assigned to it or is returned beside a message."""
    positions = {(name, names.index("code")) for name, names in parameters() if "code" in names}
    base_of = {
        node: ast.unparse(owner.bases[0])
        for owner in nodes()
        if isinstance(owner, ast.ClassDef) and owner.bases
        for node in ast.walk(owner)
        if isinstance(node, ast.Attribute) and node.attr == "__init__"
    }
    for node in nodes():
        if isinstance(node, ast.Call):
            name = base_of.get(node.func) or ast.unparse(node.func).rpartition(".")[2]
            yield from (arg for index, arg in enumerate(node.args) if (name, index) in positions)
        elif isinstance(node, ast.keyword) and node.arg == "code":
            yield node.value
        elif isinstance(node, ast.arguments):
            pairs = zip(reversed(node.args), reversed(node.defaults), strict=False)
            yield from (default for arg, default in pairs if arg.arg == "code")
        elif isinstance(node, ast.Assign) and re.match(r"\(?(\w+\.)?code\b", ast.unparse(node.targets[0])):
            yield node.value
        elif isinstance(node, ast.FunctionDef) and (ast.get_docstring(node) or "").startswith("The code and"):
            yield from (each.value for each in ast.walk(node) if isinstance(each, ast.Return))


def words(node):
    if isinstance(node, ast.Tuple):
        return words(node.elts[0])
    if isinstance(node, ast.IfExp):
        return words(node.body) + words(node.orelse)
    if isinstance(node, ast.Name) and node.id.isupper():
        constants = [each for each in nodes() if isinstance(each, ast.AnnAssign) and each.value]
        return [
            word for each in constants if ast.unparse(each.target) == node.id for word in words(each.value)
        ]
    return re.findall(r"^'([a-z-]+)'$", ast.unparse(node))


def test_the_page_and_the_source_have_the_same_codes():
    page = (ROOT / "docs" / "diagnostics.md").read_text("utf-8")
    listed = re.findall(r"^\| `([a-z-]+)` \|", page, re.MULTILINE)
    assert sorted(listed) == sorted({word for node in code_expressions() for word in words(node)})
