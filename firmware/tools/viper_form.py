"""Hot methods as viper: one function each, since a call costs more than a whole tick's arithmetic."""

import ast

from inline import Functions, assigned, callees, code, inline, rewrite

HEAD = """
import micropython
from micropython import const

from . import _emitter
"""

# A method of a buffer gets that buffer's address as `self`, which spares looking up any attribute.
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
_BUILT_INS = """
def abs(value):
    if value < 0:
        return -value
    return value
def min(one, other):
    if other < one:
        return other
    return one
def max(one, other):
    if other > one:
        return other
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
    return ast.fix_missing_locations(rewrite(method, _translate))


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
