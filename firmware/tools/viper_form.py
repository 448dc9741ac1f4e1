"""Hot methods as viper: one function each, since a call costs more than a whole tick's arithmetic."""

import ast
import itertools
from typing import Any

from inline import Functions, assigned, callees, code, inline, rewrite

HEAD = """
import micropython
from micropython import const
"""

# A method of a buffer gets that buffer's address as its first argument, so it looks up no attribute.
_CLASS = """
class Form(memoryview):
    def link(self, target):
        _point_at(self, getattr(target, "_state", target))
"""
_POINT_AT = """
@micropython.viper
def _point_at(state: ptr32, target: ptr32):
    state[1] = int(uint(target) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[0] = int(target)
"""
# A branch costs more than a product. Every 32-bit CPU with an emitter takes a shift by 63 as one by 31.
_BUILT_INS = """
def abs(value):
    return (value >> 63 | 1) * value
def min(one, other):
    if other < one:
        one = other
    return one
def max(one, other):
    if other > one:
        one = other
    return one
"""
_TYPES = {"int": "int", "bool": "bool", "Words": "ptr32", "bytearray": "ptr8", "bytes": "ptr8"}


def render(methods: list[ast.FunctionDef], helpers: Functions) -> str:
    built_ins = {node.name: node for node in ast.parse(_BUILT_INS).body if isinstance(node, ast.FunctionDef)}
    functions = [ast.unparse(_function(inline(method, helpers | built_ins))) for method in methods]
    members = [f"    {method.name} = _{method.name}" for method in methods]
    return "\n".join([*functions, _POINT_AT, _CLASS, *members])


def _function(method: ast.FunctionDef) -> ast.FunctionDef:
    if "signed" in callees(method):
        assert "spare_bits" not in assigned(method)
        method.body.insert(0, code("spare_bits = int(uint(-1) >> 16 >> 16) & 32"))
    method.name = f"_{method.name}"
    method.decorator_list = [code("micropython.viper")]
    for parameter in method.args.args:
        parameter.annotation = code(_TYPES[ast.unparse(parameter.annotation or code("Words"))])
    if method.returns and ast.unparse(method.returns) == "None":
        method.returns = None
    method = rewrite(rewrite(method, _stores_through_a_pointer), _translate)
    # Only the first arguments get registers, and the state is the busiest variable.
    method.body = [line for line in method.body if ast.unparse(line) != "state = self"]
    method.args.args[0].arg = "state"
    return ast.fix_missing_locations(
        rewrite(method, lambda node: code("state") if getattr(node, "id", "") == "self" else None)
    )


def _stores_through_a_pointer(node: ast.AST) -> None:
    """A run of stores to `words[at + CONSTANT]` works out the address of `words[at]` only once."""

    def base(line: ast.stmt) -> tuple[str, str] | None:
        match line:
            case ast.Assign(
                [ast.Subscript(ast.Name(words), ast.BinOp(ast.Name(at), ast.Add(), ast.Name(word)))]
            ):
                return (words, at) if word.isupper() else None
        return None

    if isinstance(node, ast.FunctionDef):
        runs: list[tuple[Any, list[Any]]] = [(key, [*run]) for key, run in itertools.groupby(node.body, base)]
        node.body = []
        for key, run in runs:
            if key and len(run) > 2:
                node.body.append(code(f"{key[1]}_words = ptr32(int({key[0]}) + ({key[1]} << 2))"))
                run = [code(f"{key[1]}_words[{{}}] = {{}}", s.targets[0].slice.right, s.value) for s in run]
            node.body += run


def _translate(node: ast.AST) -> ast.AST | None:
    replacement = None
    match node:
        case ast.Attribute(ast.Name("micropython")):
            pass
        case ast.Attribute(owner, "_state"):
            replacement = owner
        case ast.Attribute(owner):  # a link
            replacement = code("ptr32({0}[1] << 32 | {0}[0])", owner)
        case ast.Call(ast.Name("signed"), [word]):
            replacement = code("{} << spare_bits >> spare_bits", word)
        case ast.UnaryOp(ast.USub(), value) if not isinstance(value, ast.Constant):
            replacement = code("0 - {}", value)  # in 1.28, `b = -a` negates `a` too
        case ast.UnaryOp(ast.Invert(), value):
            replacement = code("-1 - {}", value)  # wrong on Xtensa before 1.29
        case ast.Compare(left, [first, second], [middle, right]):
            pair = ast.Compare(left, [first], [middle]), ast.Compare(middle, [second], [right])
            replacement = code("{} and {}", *pair)
    return replacement
