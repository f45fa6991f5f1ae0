"""The kernel under numba. Importing this module needs the `fast` extra.

numba passes a tuple of arrays by value, which at this size is slow both to compile and to run.
So each tuple is handed over as one pointer, to a table of its arrays' addresses.
"""

import hashlib
import importlib
import os
import pkgutil
import tempfile
from functools import cache
from pathlib import Path
from types import FunctionType, SimpleNamespace
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import event
from numba.core.typing.templates import AttributeTemplate

from trunkline.core.pricing.staircase import SLACK
from trunkline.core.search import kernel
from trunkline.core.search.kernel import entry
from trunkline.core.search.kernel.data import Floats, Ints, Net, Prices, State

_MODULES = [
    importlib.import_module(f"{kernel.__name__}.{module.name}")
    for module in pkgutil.iter_modules(kernel.__path__)
]
_ENTRY_POINTS = ("anneal", "clear", "construct", "finish_construction", "keep_routes", "rebuild")
_SOURCES = b"".join(Path(str(module.__file__)).read_bytes() for module in _MODULES)
_VERSION = hashlib.sha256(_SOURCES + repr(SLACK).encode()).hexdigest()[:16]
_FIELD_TYPES = {Ints: types.CPointer(types.int64), Floats: types.CPointer(types.float64)}
_WORD = ir.IntType(64)


class Handle:
    """A tuple's `data` as arrays, and the table of their addresses, which keeps them alive."""

    def __init__(self, data: Net | Prices | State) -> None:
        kinds = type(data).__annotations__.values()
        values: list[Any] = [
            np.asarray(value, np.float64 if kind == Floats else np.int64)
            for value, kind in zip(data, kinds, strict=True)
        ]
        fields: list[Any] = [value if value.ndim else int(value) for value in values]
        self.data: Any = type(data)(*fields)
        self._table = np.array([v.ctypes.data if v.ndim else int(v) for v in values], np.int64)
        self.address = self._table.ctypes.data
        self._numba_type_ = _HandleType(type(data))


class _HandleType(types.Type):  # type: ignore[misc]
    def __init__(self, layout: type) -> None:
        fields = layout.__annotations__
        self.fields = {name: _FIELD_TYPES.get(kind, types.int64) for name, kind in fields.items()}
        # numba renews a function's cache only when its own file changes. The name is part of the
        # cache's key, so with this one a change to any file of the kernel renews all of it.
        super().__init__(f"{layout.__name__}{_VERSION}")


extending.register_model(_HandleType)(extending.models.OpaqueModel)


def _unbox(_: _HandleType, handle: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(handle, "address")
    pointer = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return extending.NativeValue(pointer)


class _FieldTyping(AttributeTemplate):  # type: ignore[misc]
    key = _HandleType

    def generic_resolve(self, handle: _HandleType, name: str) -> Any:
        return handle.fields.get(name)


def _load_field(context: Any, builder: Any, handle: _HandleType, pointer: Any, name: str) -> Any:
    table = builder.bitcast(pointer, _WORD.as_pointer())
    word = builder.load(builder.gep(table, [_WORD(list(handle.fields).index(name))]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    if handle.fields[name] == types.int64:
        return word
    return builder.inttoptr(word, context.get_value_type(handle.fields[name]))


extending.unbox(_HandleType)(_unbox)
extending.infer_getattr(_FieldTyping)
extending.lower_getattr_generic(_HandleType)(_load_field)


def _bisect_left(values: Floats, value: float, low: int, high: int) -> int:
    """As in the standard library, but without branches, which here are unpredictable."""
    size = high - low + 1
    while size > 1:
        half = size >> 1
        low += half * (values[low + half - 1] < value)
        size -= half
    return low


def _largest(values: Floats, first: int, end: int) -> float:
    """As in the kernel, whose slices a pointer does not have."""
    most = values[first]
    for at in range(first + 1, end):
        most = max(most, values[at])
    return most


def _copy_span(source: Floats, target: Floats, first: int, end: int) -> None:
    for at in range(first, end):
        target[at] = source[at]


class NotCached(Exception):
    """The kernel has yet to be compiled."""


class _RefuseToCompile(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        raise NotCached

    def on_end(self, _: object) -> None:
        pass


def load_kernel() -> Any:
    """`compiled_kernel`, if that is only a matter of loading it. Otherwise raises NotCached."""
    if not has_cache():
        raise NotCached
    with event.install_listener("numba:compile", _RefuseToCompile()):
        return compiled_kernel()


@cache
def has_cache() -> bool:
    """Whether numba can write a cache: in one of its own places, or else in a private folder."""
    if _can_cache():
        return True
    try:
        folder = Path(tempfile.gettempdir(), f"trunkline-numba-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except (OSError, AttributeError):
        return False
    if found.st_uid != os.getuid() or found.st_mode & 0o077:  # what is in it will be run
        return False
    numba.config.CACHE_DIR = str(folder)
    return _can_cache()


def _can_cache() -> bool:
    try:
        numba.njit(cache=True)(entry.anneal)
    except RuntimeError:
        return False
    return True


def _signature(function: FunctionType) -> tuple[Any, ...]:
    plain = {int: types.int64, float: types.float64, bool: types.boolean} | _FIELD_TYPES
    kinds = (kind for name, kind in function.__annotations__.items() if name != "return")
    return tuple(plain.get(kind) or _HandleType(kind) for kind in kinds)


@cache
def compiled_kernel() -> Any:
    """The kernel's entry points, compiled or loaded from the cache."""
    # Every function is cached, so that even runs too short to compile it all make headway.
    options: dict[str, Any] = {"cache": has_cache(), "error_model": "numpy"}
    space = {name: value for module in _MODULES for name, value in vars(module).items()}
    space |= {"bisect_left": _bisect_left, "largest": _largest, "copy_span": _copy_span}
    for name, function in list(space.items()):
        if isinstance(function, FunctionType) and function.__module__.startswith("trunkline"):
            twin = FunctionType(function.__code__, space, name)
            inner = name not in _ENTRY_POINTS
            options |= {"no_cpython_wrapper": inner, "no_cfunc_wrapper": True, "nogil": not inner}
            space[name] = numba.njit(**options)(twin)
    for name in _ENTRY_POINTS:
        space[name].compile(_signature(getattr(entry, name)))
    return SimpleNamespace(**{name: space[name] for name in _ENTRY_POINTS})
