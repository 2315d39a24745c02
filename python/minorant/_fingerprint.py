"""Knows a callable by its code and its data, in a way that is the same from one process to the next.

A fingerprint has a digest for each part that the callable can reach, under a name such as `model.rates[2]`.
The user's own functions and classes count with their code. Those of installed packages count by their names.
"""

import copyreg
import ctypes
import dis
import gc
import hashlib
import io
import math
import os
import random
import re
import sys
import sysconfig
import uuid
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, MappingView
from contextlib import suppress
from enum import Enum
from functools import cache, cached_property, partial
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType, NoneType, SimpleNamespace
from typing import Any

Fingerprint = dict[str, str]

DIGEST_LETTERS = 16

# A value with more items than this is one part. So is one that lies deeper, or is met after this many parts.
MOST_ITEMS, MOST_DEPTH, MOST_PARTS = 32, 8, 500

# The members of a set are put in order by the first so many objects that each leads to.
SORTING_OBJECTS = 24

# Code with one of these names may reach whatever its strings name.
_BY_NAME = frozenset({"eval", "exec", "getattr", "globals", "vars"})

_PLAIN = frozenset({float, int, bool, complex, str, bytes, NoneType, range})

# These hold the state of a process or a source of noise, and no part of a problem.
_OF_A_PROCESS = (random.Random, type(os.environ))
_MODULES_OF_A_PROCESS = (
    "numpy.random",
    "logging",
    "threading",
    "multiprocessing",
    "concurrent",
    "_io",
    "tempfile",
    "tqdm",
)

_PICKLE_PROTOCOL = 4


def _digest(content: Any) -> str:
    data = content.encode(errors="surrogatepass") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:DIGEST_LETTERS]


def _text(value: Any) -> str:
    """Of a plain value or a constant in code. A set's own order differs between processes."""
    if type(value) is CodeType:
        counts = (value.co_argcount, value.co_kwonlyargcount, value.co_freevars, value.co_names)
        arguments = value.co_varnames[: value.co_argcount + value.co_kwonlyargcount]
        return f"{value.co_code!r} {value.co_exceptiontable!r} {counts} {arguments} {_text(value.co_consts)}"
    if type(value) is tuple or type(value) is frozenset:
        items = [*map(_text, value)]
        return f"({', '.join(items if type(value) is tuple else sorted(items))})"
    return hex(value) if type(value) is int else repr(value)


def _is_plain(value: object) -> bool:
    """A row of a table counts too."""
    return type(value) in _PLAIN or (type(value) is tuple and _PLAIN.issuperset(map(type, value)))


def _code_digest(function: FunctionType) -> str:
    """Its place in the file, its comments and its docstring do not count."""
    code = function.__code__
    is_documented = function.__doc__ is not None and code.co_consts[:1] == (function.__doc__,)
    return _digest(_text(code.replace(co_consts=("", *code.co_consts[1:])) if is_documented else code))


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if type(constant) is CodeType:
            yield from _steps(constant)


@cache
def _is_installed(path: str) -> bool:
    is_package = "site-packages" in path or "dist-packages" in path
    return is_package or path.startswith(sysconfig.get_path("stdlib") + os.sep)


def _name(value: Any) -> str:
    """Without the modules between, which a library may move."""
    return f"{str(getattr(value, '__module__', '')).partition('.')[0]}.{value.__qualname__}"


def _is_named(value: object) -> bool:
    """Whether it is a function in C, or the like."""
    return callable(value) and type(getattr(value, "__qualname__", None)) is str


class _Reader:
    def __init__(self, root: Any) -> None:
        inner = getattr(root, "func", root)
        self._home = str(getattr(inner, "__module__", None) or type(inner).__module__)
        # By id, the name of each object that has been met. It is kept so that its id stays its own.
        self._met: dict[int, tuple[str, object]] = {}
        self._digests: dict[str, Any] = {}
        # Whether it only gives a key to sort by, and so must not sort anything itself.
        self._is_brief = False
        # By name, the globals and the modules' attributes that some code uses.
        self._globals: dict[str, object] = {}
        self._modules: dict[str, ModuleType] = {}
        self._attribute_names: set[str] = set()

    def _is_own(self, module_name: object) -> bool:
        """The objective's own package counts even if it is installed, unless it is Python's."""
        package = str(module_name).partition(".")[0]
        path = getattr(sys.modules.get(str(module_name)), "__file__", None)
        if package in sys.stdlib_module_names and package != "__main__":
            return path is not None and not _is_installed(path)
        is_home = package == self._home.partition(".")[0] and package not in ("numpy", "scipy", "pandas")
        return is_home or path is None or not _is_installed(path)

    def whole(self, roots: Mapping[str, object]) -> Fingerprint:
        done: set[str] = set()
        pending = dict(roots)
        while pending:
            for name, value in pending.items():
                self._read(name, value)
            done |= pending.keys()
            for module in list(self._modules.values()):
                self._note_globals(vars(module), self._attribute_names)
            if "argv" in self._attribute_names:
                self._globals["sys.argv"] = ["", *sys.argv[1:]]
            pending = {name: self._globals[name] for name in sorted(self._globals.keys() - done)}
        return {name: digest.hexdigest()[:DIGEST_LETTERS] for name, digest in self._digests.items()}

    def _note_globals(self, names: dict[str, Any], used: Iterable[str]) -> None:
        module = names.get("__name__")
        for name in sorted(names.keys() & used):
            key = name if module == self._home else f"{module}.{name}"
            # `exec` can make several sets of globals with one name.
            while self._globals.setdefault(key, names[name]) is not names[name] and len(key) < MOST_PARTS:
                key += "'"

    def _described(self, name: str, value: Any) -> tuple[str, dict[str, object]]:
        if type(value) in _PLAIN:
            return _text(value), {}
        if type(value) not in (tuple, frozenset) and not self._is_library_code(value):
            if id(value) in self._met:
                return f"the same as {self._met[id(value)][0]}", {}
            self._met[id(value)] = (name, value)
        try:
            return self._opened(value)
        except RuntimeError:
            # Another thread is changing it, so it must match nothing.
            return uuid.uuid4().hex, {}
        except Exception:
            return _name(type(value)), {}

    def _read(self, root: str, value: Any, most_objects: float = math.inf) -> None:
        """Breadth first. Each entry names the part that it goes into, and says if that is its own."""
        pending, count = deque([(root, True, 0, value)]), 0
        while pending and count < most_objects:
            name, is_own_part, depth, value = pending.popleft()
            count += 1
            text, children = self._described(name if is_own_part else f"{name} {count}", value)
            digest = self._digests.setdefault(name, hashlib.sha256())
            is_foreign = any(suffix.startswith("<") for suffix in children)
            is_small = len(children) <= MOST_ITEMS and depth < MOST_DEPTH and len(self._digests) < MOST_PARTS
            has_own_parts = is_own_part and is_small and not is_foreign
            digest.update(_digest(text if has_own_parts else f"{text} {list(children)}").encode())
            pending.extend(
                (name + suffix * has_own_parts, has_own_parts, depth + 1, child)
                for suffix, child in children.items()
            )

    def _is_library_code(self, value: Any) -> bool:
        return issubclass(type(value), type) and not self._is_own(value.__module__)

    def _opened(self, value: Any) -> tuple[str, dict[str, object]]:
        """What it is itself, and its parts by what they add to its name."""
        kind = type(value)
        if kind is list or kind is tuple:
            if len(value) > MOST_ITEMS and all(map(_is_plain, value)):
                return _text(tuple(value)), {}
            return f"a sequence of {len(value)}", {
                f"[{place}]": item for place, item in enumerate(list(value))
            }
        if kind is dict:
            if all(type(key) is str for key in value):
                return "a dictionary", {f"[{key!r}]": value[key] for key in sorted(value)}
            return f"a mapping of {len(value)}", {
                "<items>": [(key, value[key]) for key in self._sorted(value)]
            }
        if kind is set or kind is frozenset:
            return f"a set of {len(value)}", {"<members>": self._sorted(value)}
        if issubclass(kind, ModuleType):
            if self._is_own(value.__name__):
                self._modules[value.__name__] = value
            return value.__name__, {}
        if kind is FunctionType:
            return self._function(value)
        if issubclass(kind, type):
            return self._class(value)
        return self._wrapper(value) or _content(value) or self._instance(value)

    def _sorted(self, members: Iterable[Any]) -> list[Any]:
        """In an order that is the same in each process."""

        def key(member: object) -> str:
            if _is_plain(member):
                return _text(member)
            reader = _Reader(None)
            reader._home, reader._is_brief = self._home, type(member) not in (tuple, frozenset)
            reader._read("", member, SORTING_OBJECTS)
            return "".join(digest.hexdigest() for digest in reader._digests.values())

        return [] if self._is_brief else sorted(members, key=key)

    def _function(self, function: FunctionType) -> tuple[str, dict[str, object]]:
        code, names = function.__code__, function.__globals__
        held: dict[str, object] = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):
                held[f".{name}"] = cell.cell_contents
        if not self._is_own(names.get("__name__")):
            # A decorator's wrapper holds the user's function.
            return _name(function), {"<closure>": list(held.values())} if held else {}
        steps = list(_steps(code))
        used = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        texts = [step.argval for step in steps if type(step.argval) is str and not used.isdisjoint(_BY_NAME)]
        named = {name for text in texts for name in re.findall(r"\w+", text)}
        self._note_globals(names, used | named)
        self._attribute_names |= named | {step.argval for step in steps if step.opcode in dis.hasname}
        for imported in (step.argval for step in steps if step.opname == "IMPORT_NAME"):
            self._note_import(imported or str(names.get("__package__")))
        positional = code.co_varnames[: code.co_argcount]
        defaults = dict(zip(reversed(positional), reversed(function.__defaults__ or ()), strict=False))
        attributes = {**defaults, **(function.__kwdefaults__ or {}), **vars(function)}
        return _code_digest(function), held | {f".{name}": attributes[name] for name in sorted(attributes)}

    def _note_import(self, name: str) -> None:
        """What a function imports for itself may not be loaded yet, so its package counts by its source."""
        package = name.partition(".")[0]
        with suppress(ImportError, ValueError, OSError):
            spec = find_spec(package)
            folders = [*(spec.submodule_search_locations or ())] if spec else []
            own = [Path(folder) for folder in folders if not _is_installed(folder)]
            paths = sorted(path for folder in own for path in folder.rglob("*.py"))
            if spec and spec.origin and spec.has_location and not folders and not _is_installed(spec.origin):
                paths = [Path(spec.origin)]
            if paths:
                self._globals[f"the source of {package}"] = b"\0".join(path.read_bytes() for path in paths)

    def _class(self, kind: type) -> tuple[str, dict[str, object]]:
        if not self._is_own(kind.__module__):
            return _name(kind), {}
        members = {name: member for name, member in vars(kind).items() if _is_part_of_class(name, member)}
        if issubclass(kind, Enum):
            members = {name: member for name, member in members.items() if not name.startswith("_")}
        bases = {
            f".__bases__[{place}]": base for place, base in enumerate(kind.__bases__) if base is not object
        }
        return kind.__qualname__, {f".{name}": members[name] for name in sorted(members)} | bases

    def _wrapper(self, value: Any) -> tuple[str, dict[str, object]] | None:
        kind = type(value)
        if kind is MethodType:
            return "a method", {".__func__": value.__func__, ".self": value.__self__}
        if issubclass(kind, partial):
            return "a partial", {".func": value.func, ".args": value.args, ".keywords": value.keywords}
        if issubclass(kind, property):
            return "a property", {".fget": value.fget, ".fset": value.fset}
        if issubclass(kind, cached_property):
            return "a property", {".func": value.func}
        if kind is MappingProxyType or issubclass(kind, MappingView) or kind.__name__ == "ufunc":
            return f"{kind.__name__} {getattr(value, '__name__', '')}", {"<of>": _held_by(value)}
        if issubclass(kind, ctypes._CFuncPtr):  # type: ignore[attr-defined]
            return f"the function {getattr(value, '__name__', '')} in C", {}
        is_library_object = not self._is_own(kind.__module__)
        # A cache, a static method and Numba's compiled function all have this.
        if is_library_object and (inner := getattr(value, "__wrapped__", None)) is not None:
            return _name(type(value)), {".__wrapped__": inner}
        owner = getattr(value, "__self__", None) if is_library_object else None
        if is_library_object and _is_named(value):
            return _name(value), {} if owner is None or isinstance(owner, ModuleType) else {".self": owner}
        return None

    def _instance(self, value: Any) -> tuple[str, dict[str, object]]:
        kind = type(value)
        if issubclass(kind, _OF_A_PROCESS) or kind.__module__.startswith(_MODULES_OF_A_PROCESS):
            return _name(kind), {}
        is_own = self._is_own(kind.__module__)
        if issubclass(kind, Enum):
            return value.name, {".__class__": kind, ".value": value.value}
        has_only_attributes = is_own and id(kind.__new__) == id(object.__new__)
        if has_only_attributes or kind in (SimpleNamespace, Namespace):
            slots: list[str] = copyreg._slotnames(kind)  # type: ignore[attr-defined]
            fields = {name: getattr(value, name, None) for name in slots} | getattr(value, "__dict__", {})
            return "an object", {".__class__": kind} | {f".{name}": fields[name] for name in sorted(fields)}
        return _name(kind) if not is_own else "an object", {"<class>": kind, "<state>": _pickled_state(value)}


def _is_part_of_class(name: str, member: object) -> bool:
    """Python's own records in a class are not, and `copy` even adds one."""
    is_special = name.startswith("__") and name.endswith("__")
    return type(member) is FunctionType or not (is_special or name == "_abc_impl")


def _held_by(value: Any) -> list[object]:
    """The mapping behind a view, or the function behind `np.frompyfunc`."""
    is_held = FunctionType if type(value).__name__ == "ufunc" else Mapping
    return [held for held in gc.get_referents(value) if isinstance(held, is_held)]


def _content(value: Any) -> tuple[str, dict[str, object]] | None:
    """Of the libraries' holders of data, whatever their layout in memory and their work space."""
    numpy, pandas, kind = sys.modules.get("numpy"), sys.modules.get("pandas"), type(value)
    if kind in (io.StringIO, io.BytesIO):
        return _text(value.getvalue()), {}
    if kind.__module__ == "multiprocessing.sharedctypes":
        return _digest(bytes(value.get_obj() if hasattr(value, "get_obj") else value)), {}
    if kind.__module__.startswith("scipy.interpolate") and hasattr(value, "_eval_args"):
        return "a spline", {"<coefficients>": (value._eval_args, value.ext)}
    if kind.__name__ == "NpzFile":
        return "arrays", {"<arrays>": dict(value)}
    if numpy and type(value) in (numpy.ndarray, numpy.memmap):
        if value.dtype.kind in "OT" or value.dtype.hasobject:
            return f"{value.shape}", {"<items>": value.ravel().tolist()}
        content = numpy.ascontiguousarray(value).reshape(-1).view(numpy.uint8)
        return f"{value.dtype} {value.shape} {_digest(content)}", {}
    if pandas and issubclass(kind, pandas.DataFrame):
        return "a table", {
            "<index>": value.index,
            "<columns>": [(name, column.array) for name, column in value.items()],
        }
    if pandas and issubclass(kind, pandas.Series):
        return "a series", {"<index>": value.index, "<values>": value.array}
    if pandas and numpy and issubclass(kind, pandas.Index | pandas.api.extensions.ExtensionArray):
        return f"{value.dtype}", {"<values>": numpy.asarray(value)}
    return None


def _pickled_state(value: Any) -> object:
    """All that a copy would be made from. What has no copy, such as a lock, counts by its class alone."""
    try:
        special: Callable[[Any], Any] | None = copyreg.dispatch_table.get(type(value))
        recipe = special(value) if special else value.__reduce_ex__(_PICKLE_PROTOCOL)
        if isinstance(recipe, str):
            return recipe
        return [list(part) if isinstance(part, Iterator) else part for part in recipe[1:]]
    except Exception:
        return None


def fingerprint(function: Callable[..., Any], args: tuple[Any, ...]) -> Fingerprint:
    roots = {
        "the function": function,
        "args": args,
        "the version of Python": "{}.{}".format(*sys.version_info),
    }
    return _Reader(function).whole(roots)
