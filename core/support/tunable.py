"""Frozen objects of tuning constants, which check themselves and which a script can vary."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any, Self

Share = Annotated[float, "from 0 to 1"]
Positive = Annotated[float, "above 0"]
Count = Annotated[int, "above 0"]


@dataclass(frozen=True)
class Tunable:
    """A field is a number, a mapping or named tuple of numbers, or another `Tunable`.

    No number is negative. A field declared as `Share`, `Positive` or `Count` is held to that too.
    """

    def __post_init__(self) -> None:
        for field in fields(self):
            for name, value in _numbers(field.name, getattr(self, field.name)):
                if not value >= 0:
                    raise ValueError(f"{name} must be 0 or more, not {value}")
                if field.type == Share and value > 1:
                    raise ValueError(f"{name} must be from 0 to 1, not {value}")
                if field.type in (Positive, Count) and not value:
                    raise ValueError(f"{name} must be above 0")

    def numbers(self) -> dict[str, float]:
        """Every number by its full name, such as `metric.weights.swap`."""
        return dict(pair for item in vars(self).items() for pair in _numbers(*item))

    def varied(self, changes: Mapping[str, float]) -> Self:
        """A copy with these numbers, named as in `numbers`, changed."""
        if unknown := changes.keys() - self.numbers().keys():
            raise ValueError(f"there is no parameter {min(unknown)}")
        return replace(self, **{k: _varied(k, value, changes) for k, value in vars(self).items()})


def _numbers(name: str, value: Any) -> Iterator[tuple[str, float]]:
    if isinstance(value, Tunable | Mapping | tuple):
        inner = value.numbers() if isinstance(value, Tunable) else _by_name(value)
        yield from ((f"{name}.{key}", number) for key, number in inner.items())
    else:
        yield name, value


def _by_name(numbers: Any) -> Mapping[str, float]:
    found: Mapping[str, float] = numbers if isinstance(numbers, Mapping) else numbers._asdict()
    return found


def _varied(name: str, value: Any, changes: Mapping[str, float]) -> Any:
    inner = {k.partition(".")[2]: v for k, v in changes.items() if k.startswith(f"{name}.")}
    if not inner:
        return changes.get(name, value)
    if isinstance(value, Tunable):
        return value.varied(inner)
    return type(value)(**{**_by_name(value), **inner})
