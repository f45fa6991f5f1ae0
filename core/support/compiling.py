"""Kernels under numba. Importing this module needs the `fast` extra.

A *kernel* is a package of plain functions over named tuples of numbers, lists and lists of rows.
numba passes a tuple of arrays by value, which at this size is slow both to compile and to run.
So each tuple is handed over as one pointer, to a table of its arrays' addresses.
"""

import hashlib
import importlib
import os
import pkgutil
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple, TypeGuard, get_args

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import event
from numba.core.typing.templates import AttributeTemplate

_NUMBERS: dict[type, Any] = {
    bool: np.int64,
    int: np.int64,
    float: np.float64,
    complex: np.complex128,
}
_WORD = ir.IntType(64)


class Handle:
    """A tuple's `data` as arrays, and the table of their addresses, which keeps them alive."""

    def __init__(self, data: Any) -> None:
        self._arrays: list[Any] = []
        kinds = type(data).__annotations__.values()
        fields, words = zip(*map(self._convert, data, kinds), strict=True)
        self.data: Any = type(data)(*fields)
        self._table = np.array(words, np.int64)
        self.address = self._table.ctypes.data
        self._numba_type_ = _handle_type(type(data))

    def _convert(self, value: Any, kind: Any) -> tuple[Any, int]:
        """A field as Python is to see it, and its word in the table."""
        if not get_args(kind):
            return value, int(np.array(value, _NUMBERS[kind]).view(np.int64))
        (item,) = get_args(kind)
        if not get_args(item):
            array = np.asarray(value, _NUMBERS[item])
            return array, array.ctypes.data
        rows = np.asarray(value, _NUMBERS[get_args(item)[0]])
        self._arrays.append(rows.ctypes.data + rows.strides[0] * np.arange(len(rows)))
        return list(rows), self._arrays[-1].ctypes.data


def _field_type(kind: Any) -> Any:
    if get_args(kind):
        return types.CPointer(_field_type(*get_args(kind)))
    return numba.from_dtype(_NUMBERS[kind])


def _is_own_function(value: object) -> TypeGuard[FunctionType]:
    return isinstance(value, FunctionType) and value.__module__.startswith("trunkline")


@cache
def _version(name: str) -> str:
    """A digest of a kernel's package: its files, and the numbers and functions that they import."""
    package, digest = sys.modules[name], hashlib.sha256(Path(__file__).read_bytes())
    for found in pkgutil.iter_modules(package.__path__):
        module = importlib.import_module(f"{name}.{found.name}")
        values = vars(module).values()
        digest.update(repr([value for value in values if isinstance(value, int | float)]).encode())
        files = {value.__code__.co_filename for value in values if _is_own_function(value)}
        for file in sorted({str(module.__file__), *files}):
            digest.update(Path(file).read_bytes())
    return digest.hexdigest()[:16]


class _HandleType(types.Type):  # type: ignore[misc]
    def __init__(self, layout: type) -> None:
        fields = layout.__annotations__
        self.fields = {name: _field_type(kind) for name, kind in fields.items()}
        # numba renews a function's cache only when its own file changes. The name is part of the
        # cache's key, so with this one a change to any file of the kernel renews all of it.
        super().__init__(f"{layout.__name__}{_version(layout.__module__.rpartition('.')[0])}")


_handle_type: Callable[[Any], _HandleType] = cache(_HandleType)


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
    if handle.fields[name] == types.float64:
        return builder.bitcast(word, ir.DoubleType())
    return builder.inttoptr(word, context.get_value_type(handle.fields[name]))


extending.unbox(_HandleType)(_unbox)
extending.infer_getattr(_FieldTyping)
extending.lower_getattr_generic(_HandleType)(_load_field)


def _bisect_left(values: list[float], value: float, low: int, high: int) -> int:
    """As in the standard library, but without branches, which here are unpredictable."""
    size = high - low + 1
    while size > 1:
        half = size >> 1
        low += half * (values[low + half - 1] < value)
        size -= half
    return low


def _largest(values: list[float], first: int, end: int) -> float:
    """As in the kernel, whose slices a pointer does not have."""
    most = values[first]
    for at in range(first + 1, end):
        most = max(most, values[at])
    return most


def _copy_span(source: list[float], target: list[float], first: int, end: int) -> None:
    for at in range(first, end):
        target[at] = source[at]


def _heappush(heap: list[int], key: int) -> None:
    """As in the standard library, on an array whose first item counts the others."""
    heap[0] = at = heap[0] + 1
    while at > 1 and heap[at >> 1] > key:
        heap[at] = heap[at >> 1]
        at >>= 1
    heap[at] = key


def _heappop(heap: list[int]) -> int:
    least, last, at = heap[1], heap[heap[0]], 2
    heap[0] = size = heap[0] - 1
    while at <= size:
        at += at < size and heap[at + 1] < heap[at]
        if heap[at] >= last:
            break
        heap[at >> 1] = heap[at]
        at *= 2
    heap[at >> 1] = last
    return least


_STAND_INS = {
    "bisect_left": _bisect_left,
    "largest": _largest,
    "copy_span": _copy_span,
    "heappush": _heappush,
    "heappop": _heappop,
}


class NotCached(Exception):
    """The kernel has yet to be compiled."""


class _RefuseToCompile(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        raise NotCached

    def on_end(self, _: object) -> None:
        pass


def loaded(compiled_kernel: Callable[[], Any]) -> Any:
    """The compiled kernel, if that is only a matter of loading it. Otherwise raises NotCached."""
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
        numba.njit(cache=True)(_largest)
    except RuntimeError:
        return False
    return True


class _Trial(NamedTuple):
    """A field of each kind that a kernel's tuples have."""

    at: int
    scale: float
    items: list[float]
    rows: list[list[int]]


def _read_and_write(trial: _Trial) -> float:
    trial.items[trial.at] = trial.scale * trial.rows[trial.at][0]
    return trial.items[0] + trial.items[1]


@cache
def _try_handles() -> None:
    """Handles rest on numba's and LLVM's insides, which a new release of either may change."""
    plain = _Trial(1, 0.5, [3.0, 5.0], [[7, 11], [13, 17]])
    handle, twin = Handle(plain), _twin(_read_and_write, (_read_and_write,))
    twin.compile(_signature(_read_and_write))
    if (twin(handle), list(handle.data.items)) != (_read_and_write(plain), plain.items):
        raise RuntimeError(f"release {numba.__version__} gives wrong sums on Trunkline's arrays")


def compile_entries(entry: ModuleType, names: Iterable[str]) -> Any:
    """These functions and all that they call, compiled or loaded from the cache."""
    _try_handles()
    entries = tuple(getattr(entry, name) for name in names)
    found = {function.__name__: _twin(function, entries) for function in entries}
    for name, twin in found.items():
        twin.compile(_signature(getattr(entry, name)))
    return SimpleNamespace(**found)


def _signature(function: Callable[..., Any]) -> tuple[Any, ...]:
    def argument(kind: Any) -> Any:
        if kind is bool:
            return types.boolean
        return _handle_type(kind) if hasattr(kind, "_fields") else _field_type(kind)

    return tuple(argument(k) for name, k in function.__annotations__.items() if name != "return")


@cache
def _twin(function: FunctionType, entries: tuple[FunctionType, ...]) -> Any:
    """The function for numba, calling the twins of those that it calls.

    An entry that another calls must have the same twin both times: the cache would mix them up.
    """
    space, is_inner = dict(function.__globals__), function not in entries
    for name in filter(space.__contains__, function.__code__.co_names):
        called = _STAND_INS.get(name, space[name])
        if _is_own_function(called):
            space[name] = _twin(called, entries)
    # Every function is cached, so that even runs too short to compile it all make headway.
    return numba.njit(
        cache=has_cache(),
        error_model="numpy",
        no_cpython_wrapper=is_inner,
        no_cfunc_wrapper=True,
        nogil=not is_inner,
    )(FunctionType(function.__code__, space, function.__name__))
