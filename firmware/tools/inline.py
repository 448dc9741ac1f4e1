"""Reads hot functions as syntax trees, and puts the bodies of helpers in the place of their calls."""

import ast
import copy
import inspect
import itertools
import textwrap
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar, cast

Functions = dict[str, ast.FunctionDef]
_Node = TypeVar("_Node", bound=ast.AST)


class SourceError(Exception):
    """The source uses something that the two forms cannot both do."""


def rewrite(tree: _Node, rule: Callable[[Any], ast.AST | None]) -> _Node:
    """A copy of the tree in which each node, from the leaves up, is replaced where the rule gives another."""

    class Rewriter(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            return rule(self.generic_visit(node)) or node

    return cast(_Node, Rewriter().visit(copy.deepcopy(tree)))


def code(template: str, *parts: ast.AST) -> Any:
    """The expression or statement that a template gives, with each {} filled by a tree."""
    node = ast.parse(template.format(*(f"({ast.unparse(part)})" for part in parts))).body[0]
    return node.value if isinstance(node, ast.Expr) else node


def parameters(function: ast.FunctionDef) -> list[str]:
    return [parameter.arg for parameter in function.args.args]


def assigned(tree: ast.AST) -> list[str]:
    return [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]


def callees(tree: ast.AST) -> list[str]:
    return [ast.unparse(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)]


class Program:
    """The helpers and the constants that the functions read so far make use of."""

    def __init__(self) -> None:
        self.helpers: Functions = {}
        self.constants: dict[str, int] = {}
        self._origins: dict[str, object] = {}

    def read(self, function: Callable[..., Any]) -> ast.FunctionDef:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
        assert isinstance(tree, ast.FunctionDef)
        variables = {*parameters(tree), *assigned(tree)}
        scope = {name: value for name, value in function.__globals__.items() if name not in variables}
        return rewrite(tree, lambda node: self._resolve(node, scope))

    def _resolve(self, node: ast.AST, scope: dict[str, Any]) -> ast.AST | None:
        match node:
            case ast.For() | ast.Try() | ast.With() | ast.Lambda() | ast.keyword():
                raise SourceError(f"hot code cannot hold `{ast.unparse(node).splitlines()[0]}`")
            case ast.AnnAssign(target, _, ast.expr() as value):
                return code("{} = {}", target, value)  # type: ignore[no-any-return]
            case ast.AugAssign(target, operator, value):  # viper has none for a word
                return code("{} = {}", target, ast.BinOp(target, operator, value))  # type: ignore[no-any-return]
            case ast.Attribute(ast.Name(owner), name) if isinstance(
                getattr(scope.get(owner), name, None), int
            ):
                return self._constant(name, getattr(scope[owner], name), owner.upper())
            case ast.Name(name) if isinstance(scope.get(name), int):
                return self._constant(name, scope[name], "OTHER")
            case ast.Call(ast.Name(name)) if inspect.isfunction(scope.get(name)) and name != "signed":
                if self._origins.setdefault(name, scope[name]) is not scope[name]:
                    raise SourceError(f"two helpers are named {name}")
                self.helpers[name] = self.helpers.get(name) or self.read(scope[name])
        return None

    def _constant(self, name: str, value: int, owner: str) -> ast.Name:
        for private in (f"_{name.lstrip('_')}", f"_{owner}_{name}"):
            if self.constants.setdefault(private, int(value)) == value:
                return ast.Name(private, ast.Load())
        raise SourceError(f"several constants are named {name}")


def inline(function: ast.FunctionDef, helpers: Functions) -> ast.FunctionDef:
    """The function without any call of these helpers."""
    function = copy.deepcopy(function)
    function.body = _Inliner(helpers, {*parameters(function), *assigned(function)}).block(function.body)
    return ast.fix_missing_locations(function)


class _Inliner:
    def __init__(self, helpers: Functions, taken: set[str]) -> None:
        self._helpers = helpers
        self._taken = taken  # the variables that are in use around the code in hand

    def block(self, statements: Iterable[ast.stmt]) -> list[ast.stmt]:
        return [new for old in statements for new in _Inliner(self._helpers, {*self._taken})._statement(old)]

    def _statement(self, node: ast.stmt) -> list[ast.stmt]:
        before: list[ast.stmt] = []
        match node:
            case ast.Assign([target], ast.Call(ast.Name(name)) as call) if name in self._helpers:
                return self._expand(call, target)
            case ast.Expr(ast.Call(ast.Name(name)) as call) if name in self._helpers:
                return self._expand(call, None)
            case ast.If() | ast.While():
                node.test = self._hoist(node.test, before if isinstance(node, ast.If) else None)
                node.body, node.orelse = self.block(node.body), self.block(node.orelse)
            case _:
                node = self._hoist(node, before)
        return [*before, node]

    def _hoist(self, node: Any, before: list[ast.stmt] | None) -> Any:
        """Each call becomes a variable, which statements added to `before` work out."""
        if isinstance(node, ast.Call) and (name := ast.unparse(node.func)) in self._helpers:
            if before is None:
                raise SourceError(f"`{ast.unparse(node)}` is not always evaluated: give it a line of its own")
            result = ast.Name(self._fresh(f"{name.lstrip('_')}_value"), ast.Load())
            before += self._expand(node, result)
            return result
        for field, value in ast.iter_fields(node):
            if isinstance(value, ast.AST):
                is_conditional = isinstance(node, ast.IfExp) and field != "test"
                setattr(node, field, self._hoist(value, None if is_conditional else before))
            elif isinstance(value, list):
                for at, item in enumerate(value):
                    value[at] = self._hoist(item, None if isinstance(node, ast.BoolOp) and at else before)
        return node

    def _fresh(self, name: str) -> str:
        candidates = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        name = next(candidate for candidate in candidates if candidate not in self._taken)
        self._taken.add(name)
        return name

    def _expand(self, call: ast.Call, target: ast.expr | None) -> list[ast.stmt]:
        helper = self._helpers[ast.unparse(call.func)]
        inner = _Inliner(self._helpers, {*self._taken})
        changed = assigned(helper)
        arguments = dict(zip(parameters(helper), call.args, strict=True))
        names = _results_in_place(helper, arguments, target)
        body: list[ast.stmt] = []
        for name, argument in arguments.items():
            if isinstance(argument, ast.Name | ast.Constant) and name not in changed:
                names[name] = argument
                continue
            if name not in names:
                names[name] = ast.Name(inner._fresh(name), ast.Load())
            if ast.unparse(names[name]) != ast.unparse(argument):
                body.append(code("{} = {}", names[name], argument))
        for name in changed:
            if name not in names:
                names[name] = ast.Name(inner._fresh(name), ast.Load())

        def rename(node: ast.AST) -> ast.AST | None:
            return copy.copy(names.get(node.id)) if isinstance(node, ast.Name) else None

        renamed = ast.parse(ast.unparse(rewrite(helper, rename))).body[0]
        assert isinstance(renamed, ast.FunctionDef)
        return inner.block([*body, *_without_returns(renamed.body, target)])


def _results_in_place(
    helper: ast.FunctionDef, arguments: dict[str, ast.expr], target: ast.expr | None
) -> dict[str, ast.expr]:
    """The helper's variables that can be the caller's own, since the call replaces those anyway."""
    returns = [node.value for node in ast.walk(helper) if isinstance(node, ast.Return) and node.value]
    names: dict[str, ast.expr] = {}
    for at, place in enumerate(getattr(target, "elts", [target])):
        if not isinstance(place, ast.Name):
            continue
        readers = [name for name, value in arguments.items() if place.id in _variables(value)]
        results = {ast.unparse(getattr(value, "elts", [value] * (at + 1))[at]) for value in returns}
        name = readers[0] if readers == [place.id] else results.pop() if len(results) == 1 else ""
        if name in assigned(helper) and name not in names and readers in ([], [name]):
            names[name] = ast.Name(place.id, ast.Load())
    return names


def _variables(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _without_returns(statements: list[ast.stmt], target: ast.expr | None) -> Iterator[ast.stmt]:
    """Each return becomes an assignment, and what follows an early one moves into the other branch."""
    for at, node in enumerate(statements):
        if isinstance(node, ast.Return):
            yield from _assignments(target, node.value) if target and node.value else ()
            return
        if not any(isinstance(inner, ast.Return) for inner in ast.walk(node)):
            yield node
            continue
        if not isinstance(node, ast.If):
            raise SourceError("a helper cannot return from a loop")
        rest = statements[at + 1 :]
        body, orelse = (
            [*_without_returns(b + copy.deepcopy(rest), target)] for b in (node.body, node.orelse)
        )
        yield ast.If(node.test, body or [ast.Pass()], orelse)
        return


def _assignments(target: ast.expr, value: ast.expr) -> Iterator[ast.stmt]:
    replaced: set[str] = set()
    for place, part in zip(getattr(target, "elts", [target]), getattr(value, "elts", [value]), strict=True):
        if replaced & _variables(part):
            raise SourceError(f"`{ast.unparse(part)}` is returned after a value that replaces its input")
        if ast.unparse(place) != ast.unparse(part):
            replaced.add(ast.unparse(place))
            yield code("{} = {}", place, part)
