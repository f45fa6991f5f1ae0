from dataclasses import dataclass, field

import pytest

from trunkline.core.support.tunable import Count, Share, Tunable


@dataclass(frozen=True)
class Inner(Tunable):
    chance: Share = 0.5
    weights: dict = field(default_factory=lambda: {"swap": 1.0, "drop": 2.0})


@dataclass(frozen=True)
class Outer(Tunable):
    stages: Count = 3
    inner: Inner = field(default_factory=Inner)


def test_numbers_are_varied_by_their_full_names():
    varied = Outer().varied({"stages": 4, "inner.weights.drop": 0.0})
    assert varied == Outer(4, Inner(weights={"swap": 1.0, "drop": 0.0}))
    assert varied.numbers() == {
        "stages": 4,
        "inner.chance": 0.5,
        "inner.weights.swap": 1.0,
        "inner.weights.drop": 0.0,
    }


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("stages", 0, "stages must be above 0"),
        ("inner.chance", 1.5, "chance must be from 0 to 1"),
        ("inner.weights.swap", float("nan"), "weights.swap must be 0 or more"),
        ("inner.weights.typo", 1, "there is no parameter inner.weights.typo"),
    ],
)
def test_a_wrong_number_is_refused_by_name(name, value, words):
    with pytest.raises(ValueError, match=words):
        Outer().varied({name: value})
