"""Hot methods as bytecode, in which no function's frame passes 11 words: a larger one comes from the heap.

A helper that fits stays a function. The others are inlined, and the method then keeps its least used
variables on the object.
"""

import ast
from collections import Counter

from inline import Functions, SourceError, assigned, callees, code, inline, parameters, rewrite

HEAD = "from ._compat import const"

_FRAME_WORDS = 11
_CLASS = """
class Form:
    def __init__(self, state):
        self._state = state
{variables}
    def link(self, target):
        self.{link} = target
"""


def render(methods: list[ast.FunctionDef], helpers: Functions, link: str) -> str:
    helpers = {name: _plain(helper) for name, helper in helpers.items()}
    large: Functions = {}
    for name, helper in helpers.items():  # each comes after those that it calls
        if not _fits(helper) or large.keys() & callees(helper):
            large[name] = helper
    kept = [ast.unparse(helper) for name, helper in helpers.items() if name not in large]

    fitted = [_fit(method, large) for method in methods]
    variables = sorted({name for _, names in fitted for name in names})
    head = _CLASS.format(variables="".join(f"        self._{name}_ = 0\n" for name in variables), link=link)
    body = [f"    {line}" for method, _ in fitted for line in ast.unparse(method).splitlines()]
    return "\n".join([*kept, head, *body])


def _plain(function: ast.FunctionDef) -> ast.FunctionDef:
    def without_signed(node: ast.AST) -> ast.AST | None:
        return node.args[0] if isinstance(node, ast.Call) and ast.unparse(node.func) == "signed" else None

    function = rewrite(function, without_signed)
    function.decorator_list, function.returns = [], None
    for parameter in function.args.args:
        parameter.annotation = None
    return function


def _fit(source: ast.FunctionDef, large: Functions) -> tuple[ast.FunctionDef, list[str]]:
    """The method, and the variables that it keeps on the object."""
    method = inline(_plain(source), large)
    if ints := [p.arg for p in source.args.args if p.annotation and ast.unparse(p.annotation) == "int"]:
        method.body.insert(0, ast.Expr(code(" | ".join([*ints, "0"]))))  # a float is a TypeError, as in viper
    uses = Counter(node.id for node in ast.walk(method) if isinstance(node, ast.Name))
    variables = sorted(sorted({*assigned(method)} - {*parameters(method)}), key=uses.__getitem__)
    for count in range(len(variables) + 1 if source.decorator_list else 1):
        moved = {name: code(f"self._{name}_") for name in variables[:count]}
        fitted = rewrite(method, lambda node, moved=moved: moved.get(getattr(node, "id", "")))  # type: ignore[misc]
        if _fits(fitted):
            return fitted, variables[:count]
    remedy = "split its deepest expression" if source.decorator_list else "split it into small helpers"
    raise SourceError(f"{source.name} needs a frame of over {_FRAME_WORDS} words: {remedy}")


def _fits(function: ast.FunctionDef) -> bool:
    if any(isinstance(node, ast.Tuple) for node in ast.walk(function)):
        return False  # it would be allocated
    return len({*parameters(function), *assigned(function)}) + _stack_words(function) <= _FRAME_WORDS


def _stack_words(node: ast.AST) -> int:
    """How deep MicroPython's stack gets, at most. Each operand waits on it while the next is worked out."""
    operands: list[ast.expr] = []
    match node:
        case ast.BinOp(left, _, right) | ast.Subscript(left, right) | ast.Compare(left, [_], [right]):
            operands = [left, right]
        case ast.Compare(left, _, rest):
            operands = [left, left, *rest]
        case ast.Call(function, arguments):
            operands = [function, *arguments]
        case ast.Assign(targets, value):
            stores = [1 + _stack_words(target) for target in targets if not isinstance(target, ast.Name)]
            return max([_stack_words(value), *stores]) + (len(targets) > 1)
    if operands:
        return max(waiting + _stack_words(operand) for waiting, operand in enumerate(operands))
    return max([1, *map(_stack_words, ast.iter_child_nodes(node))])
