"""The public Python names with their signatures, and the changes that would break a program."""

import dataclasses
import dis
import enum
import importlib
import inspect
import itertools
import pkgutil
import re
import sys

PACKAGES = ("beltguard", "beltguard_fw", "beltguard_hil", "catalog_compiled")
_NOT_PROMISED = ("TYPE_CHECKING",)


def public_names():
    """Each public name, as "module:name", with its description."""
    found = []
    for package in map(importlib.import_module, PACKAGES):
        children = [f"{package.__name__}.{child.name}" for child in pkgutil.iter_modules(package.__path__)]
        for module in (package, *(importlib.import_module(name) for name in children if "._" not in name)):
            found += [f"{module.__name__}:{name}" for name in _exports(module)]
    return {name: describe(name) for name in [*found, *_RETURNED]}


def describe(name):
    """None if the name is gone. It does not matter where the thing is defined."""
    try:
        module, attribute = name.split(":")
        thing = (
            _RETURNED[name]() if name in _RETURNED else getattr(importlib.import_module(module), attribute)
        )
    except (ImportError, AttributeError):
        return None
    if type(thing).__name__ == "FixtureFunctionDefinition" or hasattr(thing, "_pytestfixturefunction"):
        return {"bases": ["fixture"]}
    if inspect.isclass(thing):
        return _describe_class(thing)
    if inspect.isroutine(inspect.unwrap(thing)):
        return {"call": _parameters(thing)}
    return {"value": thing} if type(thing) is int and module.startswith("beltguard_fw") else {}


def breaks(name, old, new):
    """Why a program that was written against `old` would fail with `new`."""
    if new is None:
        return [f"{name} is gone"]
    found = [
        f"{name} is no longer a {base}" for base in old.get("bases", ()) if base not in new.get("bases", ())
    ]
    if "value" in old and old["value"] != new.get("value"):
        found.append(f"{name} has changed from {old['value']} to {new.get('value')}")
    if "call" in old and not new.get("is_set_on_instance"):
        found += call_breaks(name, old["call"], new["call"]) if "call" in new else [f"{name} is not callable"]
    elif "call" in new and "call" not in old:
        found.append(f"{name} must now be called")
    for member, was in old.get("members", {}).items():
        found += breaks(f"{name}.{member}", was, new.get("members", {}).get(member))
    return found


def call_breaks(name, old, new):
    """A parameter is "name", "name=default", "*rest" or "**rest". Those after "*" or "*rest" are keywords."""
    (old_places, old_defaults), (new_places, new_defaults) = _split(old), _split(new)
    found = []
    if new_places[: len(old_places)] != old_places:
        found.append(f"{name} took {old_places} in that order, and now takes {new_places}")
    for key, default in old_defaults.items():
        if key not in new_defaults:
            found.append(f"{name} has lost {key}")
        elif default and new_defaults[key] != default and (default != "..." or not new_defaults[key]):
            found.append(f"{name}: the default of {key} has changed from {default}")
    added = [key for key in new_defaults if key not in old_defaults and not key.startswith("*")]
    return found + [f"{name}: the new {key} needs a default" for key in added if not new_defaults[key]]


def _split(parameters):
    places, defaults, is_keyword = [], {}, False
    for parameter in parameters:
        key, _, default = parameter.partition("=")
        is_keyword |= key.startswith("*")
        if not is_keyword:
            places.append(key)
        if key != "*":
            defaults[re.sub(r"(\*+)\w+", r"\1rest", key)] = default
    return places, defaults


def _parameters(function, skip=0):
    found = []
    for parameter in list(inspect.signature(function).parameters.values())[skip:]:
        kind, default = parameter.kind.name, parameter.default
        if kind == "KEYWORD_ONLY" and not any(text.startswith("*") for text in found):
            found.append("*")
        text = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}.get(kind, "") + parameter.name
        if default is not parameter.empty:
            is_plain = default is None or type(default) in (bool, int, float, str)
            default = int(default) if type(default) is float and default.is_integer() else default
            text += f"={default!r}" if is_plain else "=..."
        found.append(text)
    return found


def _exports(module):
    if hasattr(module, "__all__"):
        return list(module.__all__)
    if module.__name__ == "beltguard_fw":
        return [n for n, v in vars(module).items() if n[0] != "_" and not inspect.ismodule(v)] + [
            "__version__"
        ]
    defined = re.findall(
        r"^(?:def |class )?([A-Za-z]\w*)(?:\(|:| =)", inspect.getsource(module), re.MULTILINE
    )
    return [name for name in defined if name in vars(module) and name not in _NOT_PROMISED]


def _describe_class(cls):
    ours = [base for base in cls.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    members = {}
    for base in reversed(ours):
        for name in _set_on_instances(base):
            members.setdefault(name, {"is_set_on_instance": True})
        members |= {name: {} for name in inspect.get_annotations(base)}
        members |= {name: _describe_member(cls, name) for name in vars(base) if _is_public(name)}
    described = {"members": {name: members[name] for name in sorted(members) if _is_public(name)}}
    if issubclass(cls, BaseException):
        described["bases"] = [base.__name__ for base in cls.__mro__[1:-2]]
        if inspect.isfunction(cls.__init__):
            described["call"] = _parameters(cls.__init__, skip=1)
    elif hasattr(cls, "model_fields"):  # pydantic rewrites a model's signature when it is first used
        described["call"] = _parameters(cls.__init__, skip=1)
    elif not issubclass(cls, enum.Enum):
        described["call"] = _parameters(cls)
    if dataclasses.is_dataclass(cls):
        described["bases"] = ["dataclass"]
    return described


def _is_public(name):
    is_protocol = name in ("__enter__", "__exit__", "__iter__", "__call__", "__len__", "__getitem__")
    return is_protocol or not name.startswith(("_", "model_"))


def _describe_member(cls, name):
    member = inspect.getattr_static(cls, name)
    if isinstance(member, enum.Enum):
        return {"value": member.value}
    if isinstance(member, (classmethod, staticmethod)):
        return {"call": _parameters(getattr(cls, name))}
    return {"call": _parameters(member, skip=1)} if inspect.isfunction(member) else {}


def _set_on_instances(cls):
    """From the bytecode, which is much quicker to search than the source."""
    functions = [member for member in vars(cls).values() if inspect.isfunction(member)]
    for function in functions:
        steps = list(dis.get_instructions(function))
        for before, step in itertools.pairwise(steps):
            owner = before.argval[-1] if isinstance(before.argval, tuple) and before.argval else before.argval
            if step.opname == "STORE_ATTR" and owner == "self":
                yield step.argval


def _returned_by(module, function):
    owner, method = function.split(".")
    method = getattr(getattr(importlib.import_module(module), owner), method)
    kind = method.__annotations__["return"]
    return vars(sys.modules[method.__module__])[kind] if isinstance(kind, str) else kind


# Classes that users get from a public call, and never import.
_RETURNED = {
    "beltguard_fw.controller:Controller.add_axis()": lambda: _returned_by(
        "beltguard_fw.controller", "Controller.add_axis"
    ),
    "beltguard:Device.stream()": lambda: _returned_by("beltguard", "Device.stream"),
}
