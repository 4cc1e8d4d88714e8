"""No recursion passes through C, where Python 3.12 and later allow a depth that no program can raise.

A call from Python to Python takes none of that depth. One that is made by a generator, a constructor, a
property, a builtin's callback or a call with `*` does. This finds such calls on the cycles of the call graph.
"""

import ast
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import TextIO

import pytest

SOURCES = Path(__file__).parent.parent / "server" / "temperino"
CALLING_BACK = {"map", "filter", "sorted", "sort", "min", "max", "reduce", "partial", "sub", "groupby"}
CALLING_BACK |= {"takewhile", "dropwhile", "starmap", "accumulate", "filterfalse", "defaultdict", "iter"}
TRANSPARENT = {"staticmethod", "classmethod", "abstractmethod", "overload", "final", "override"}
BUILTIN_METHODS = {name for kind in (list, dict, set, str, bytes, Path, TextIO) for name in dir(kind)}
# Modules where a method calls its namesake in another class, which looks like a recursion.
NAMESAKES = {"temperino.engine.document": {"goals"}, "temperino.engine.repairs.search": {"run"}}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def own_nodes(node):
    """Those that are not in a function defined inside it."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, FUNCTIONS):
            yield from own_nodes(child)


def closure(edges, start):
    seen, pending = {start}, [start]
    while pending:
        fresh = edges[pending.pop()] - seen
        seen |= fresh
        pending += fresh
    return seen


def last_name(node):
    node = node.func if isinstance(node, ast.Call) else node
    return getattr(node, "attr", None) or getattr(node, "id", None)


def is_entered_from_c(function):
    return (
        function.name.startswith("__")
        or any(last_name(each) not in TRANSPARENT for each in function.decorator_list)
        or any(isinstance(node, ast.Yield | ast.YieldFrom) for node in own_nodes(function))
    )


def calls_back_from_c(function):
    """Whether a function that it is given is used in a generator expression, or handed to a builtin."""
    given = {each.arg for each in function.args.args if "Callable" in ast.unparse(each)}
    return bool(given) and any(
        isinstance(each, ast.Name) and each.id in given
        for node in own_nodes(function)
        if isinstance(node, ast.GeneratorExp)
        or (isinstance(node, ast.Call) and last_name(node) in CALLING_BACK)
        for each in ast.walk(node)
    )


class CallGraph:
    """To mention a function counts as calling it. `x.f` may be any method `f` that the module can reach."""

    def __init__(self, sources):
        self.trees = {module: ast.parse(text) for module, text in sources.items()}
        self.globals = {module: {} for module in sources}
        self.imports = defaultdict(set)
        self.methods = defaultdict(list)
        self.fields = set()
        self.calling_back = set(CALLING_BACK)
        self.calls = defaultdict(set)
        self.through_c = []
        for module, tree in self.trees.items():
            self.declare(module, tree)
        self.below = {module: closure(self.imports, module) for module in sources}
        for module, tree in self.trees.items():
            self.visit(tree, module, None, {}, None, False)

    def declare(self, module, tree):
        for node in tree.body:
            if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
                self.globals[module][node.name] = node
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                self.imports[module].add(node.module)
                for alias in node.names:
                    self.globals[module][alias.asname or alias.name] = (node.module, alias.name)
            elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                self.fields.add(node.attr)
            elif isinstance(node, FUNCTIONS) and calls_back_from_c(node):
                self.calling_back.add(node.name)
            elif isinstance(node, ast.ClassDef):
                for method in node.body:
                    if isinstance(method, ast.AnnAssign):
                        self.fields.add(method.target.id)
                    elif isinstance(method, FUNCTIONS):
                        self.methods[method.name].append((module, method))

    def lookup(self, module, name):
        """A function, a class, the name of a module, or None."""
        found = self.globals.get(module, {}).get(name)
        if isinstance(found, tuple):
            return ".".join(found) if ".".join(found) in self.trees else self.lookup(*found)
        return found

    def meanings(self, node, module, local, owner, called):
        if isinstance(node, ast.Name):
            found = local[node.id] if node.id in local else self.lookup(module, node.id)
        elif isinstance(node.value, ast.Name) and isinstance(self.lookup(module, node.value.id), str):
            found = self.lookup(self.lookup(module, node.value.id), node.attr)
        elif node.attr == "poll":  # it may answer an editor in mid-check, which no term's depth repeats
            return []
        else:
            methods = [method for _, method in self.methods[node.attr]]
            if owner and last_name(node.value) == "self":
                return [method for method in methods if method in owner.body] or (methods if called else [])
            if node.attr in BUILTIN_METHODS or node.attr.startswith("__"):
                return []
            if node.attr in NAMESAKES.get(module, ()) or (not called and node.attr in self.fields):
                return []
            near = {module} | self.imports[module]
            methods = [method for home, method in self.methods[node.attr] if home in near] or [
                method for home, method in self.methods[node.attr] if home in self.below[module]
            ]
            return [each for each in methods if called or each.decorator_list]
        if isinstance(found, ast.ClassDef):
            return [each for each in found.body if called and getattr(each, "name", "").endswith("init__")]
        return [found] if isinstance(found, FUNCTIONS) else []

    def visit(self, node, module, caller, local, owner, in_c, called=False):
        if isinstance(node, ast.ClassDef):
            owner = node
        elif isinstance(node, FUNCTIONS):
            caller, in_c, local = node, False, dict(local)
            for each in own_nodes(node):
                if isinstance(each, ast.arg):
                    local[each.arg] = each
                elif isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store):
                    local.setdefault(each.id, None)
                elif isinstance(each, FUNCTIONS):
                    local[each.name] = each
        elif isinstance(node, ast.Name | ast.Attribute) and caller:
            for callee in self.meanings(node, module, local, owner, called):
                self.calls[caller].add(callee)
                if in_c or is_entered_from_c(callee):
                    self.through_c.append((caller, callee, f"{module}:{node.lineno}: {ast.unparse(node)}"))
        if isinstance(node, ast.Call):
            arguments = [*node.args, *[each.value for each in node.keywords]]
            spread = any(isinstance(each, ast.Starred) for each in node.args)
            spread = spread or any(each.arg is None for each in node.keywords)
            self.visit(node.func, module, caller, local, owner, in_c or spread, called=True)
            for argument in arguments:
                is_function = isinstance(argument, ast.Name | ast.Attribute | ast.Lambda)
                back = is_function and last_name(node) in self.calling_back
                self.visit(argument, module, caller, local, owner, in_c or back)
            return
        for child in ast.iter_child_nodes(node):
            self.visit(child, module, caller, local, owner, in_c or isinstance(node, ast.GeneratorExp))

    def recursions_through_c(self):
        reached = cache(lambda function: closure(self.calls, function))
        return sorted({place for caller, callee, place in self.through_c if caller in reached(callee)})


def sources():
    paths = {path: path.relative_to(SOURCES.parent).with_suffix("") for path in SOURCES.rglob("*.py")}
    return {".".join(name.parts).removesuffix(".__init__"): p.read_text("utf-8") for p, name in paths.items()}


def test_no_recursion_passes_through_c():
    assert CallGraph(sources()).recursions_through_c() == [], "write a loop or a list comprehension"


@pytest.mark.parametrize(
    "source",
    [
        "def f(t): return any(f(c) for c in t)",
        "def f(t): return ''.join(g(c) for c in t)\ndef g(t): return f(t)",
        "def f(t): return list(map(f, t))",
        "def f(t): return sorted(t, key=lambda c: f(c))",
        "def f(t): return f(*t)",
        "def f(t): yield from f(t)",
        "@cache\ndef f(t): return f(t)",
        "class A:\n def __init__(self, t): self.parts = [A(c) for c in t]",
        "class A:\n @property\n def size(self): return self.rest.size + 1",
        "def some(p: Callable, t): return any(p(c) for c in t)\ndef f(t): return some(f, t)",
    ],
)
def test_each_way_through_c_is_found(source):
    assert CallGraph({"m": source}).recursions_through_c()


def test_loops_and_comprehensions_are_allowed():
    source = "def f(t): return sum([f(c) for c in t]) + sum(g(c) for c in t)\ndef g(t): return 1"
    assert CallGraph({"m": source}).recursions_through_c() == []
