"""Try, tune and ablate the search's parameters on generated problems, counting work and not time.

    tune.py list                       every parameter, and its value
    tune.py try NAME=VALUE ...         some changes, against the present values
    tune.py ablate [ABLATION ...]      each move, start and special case switched off in turn
    tune.py tune [PART ...]            Optuna on some problems, and its answer tested on others

Figures are the mean change in cost, in per cent, with its standard error. `tune` needs the `bench`
extra. Without `fast` all give the same figures, but take twenty times as long.
"""

import argparse
import math
import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from trials import FAMILIES, PLAIN_WORK, QUICK_FAMILIES, Sample, trial

from trunkline.core.auto.parameters import USUAL

Changes = Mapping[str, float]

FIRST_TRAINING_SEED, FIRST_TEST_SEED = 1, 1001
USUAL_SEEDS = (1, 2, 3)
SPREAD = 2.5  # a parameter is tuned within this factor of its value
BEST_SHARE = 0.2  # of the trials: the answer is their mean, since the best one was mostly lucky

TUNED = (
    "search.moves",
    *(f"search.cooling.{name}" for name in ("hot", "cold", "legs_per_weight", "last_weight")),
    *(f"search.cooling.{name}" for name in ("toll_per_weight", "toll_span", "work_for_heat")),
    *(f"search.starts.{name}" for name in ("tree_heat", "tree_weight", "hub_weight")),
    *(f"search.policy.{name}" for name in ("first_work", "go_on_from")),
)

ABLATIONS: dict[str, Changes] = {
    **{
        name: {f"search.moves.{name}": 0}
        for name in (
            *("around", "drop_trunk", "move_trunk", "rewire"),
            *("freeze", "own_circuit", "small_promise", "shuffle", "any_link"),
        )
    },
    "trees": {"search.trees.busiest_site": 0},
    "leeway": {"search.trees.leeway": 0},
    "melting_small_trees": {"search.starts.fewest_legs_for_cool_trees": 0},
    "hubs": {"search.starts.hub_starts": 0},
    "relaxation": {"search.starts.relaxation_from": math.inf},
    "race": {"search.policy.survivors": 0},
    "going_on": {"search.policy.go_on_from": 1},
    "varying_small": {
        f"search.cooling.{name}_spread": 0 for name in ("weight", "cooler", "hotter")
    },
    "haste": {"search.cooling.haste_power": 0},
}
SPLIT_ABLATIONS: dict[str, Changes] = {
    **{
        f"{style}_walks": {f"split.styles.when_{k}.{style}": 0 for k in ("sparse", "meshed")}
        for style in USUAL.split.styles.when_sparse
    },
    "group_cuts": {"split.cuts.groups_per_look": 0},
    "toll_ascent": {"split.cuts.guesses": 0},
    "moving_home": {"split.home.kicks": 0},
}
CHAIN_ABLATIONS: dict[str, Changes] = {
    **{
        f"chain_{move}": {f"backups.chains.weights.{move}": 0}
        for move in USUAL.backups.chains.weights
    },
    "chain_blur": {"backups.chains.blur": 0},
    **{f"chain_{name}": {f"backups.chains.tuning.{name}": 0} for name in ("slack", "far_chance")},
}
MESH_ABLATIONS: dict[str, Changes] = {
    f"mesh_{move}": {f"backups.mesh.weights.{move}": 0} for move in USUAL.backups.mesh.weights
}
BY_FAMILY = {"split": SPLIT_ABLATIONS, "chains": CHAIN_ABLATIONS, "meshes": MESH_ABLATIONS}
ALL_ABLATIONS = ABLATIONS | SPLIT_ABLATIONS | CHAIN_ABLATIONS | MESH_ABLATIONS


class Bench:
    """Some problems, and what the present parameters make of them."""

    def __init__(self, families: Sequence[str], seeds: range, work: float) -> None:
        self._samples = [
            Sample(f, n, seed) for f in families for n in FAMILIES[f] for seed in seeds
        ]
        self._families, self._work = families, work
        # Luck in a single run of these would show in every row alike.
        self._usual = list(zip(*(self._costs({}, seed) for seed in USUAL_SEEDS), strict=True))

    def _costs(self, changes: Changes, seed: int = USUAL_SEEDS[0]) -> list[float]:
        return [
            trial(s.problem, USUAL.varied({**s.changes, **changes}), seed, self._work, s.guides)[0]
            for s in self._samples
        ]

    def excesses(self, changes: Changes) -> list[float]:
        """How much dearer each design is with these changes, in per cent."""
        pairs = zip(self._costs(changes), self._usual, strict=True)
        return [100 * math.log(cost / statistics.geometric_mean(usual)) for cost, usual in pairs]

    def print_table(self, rows: Mapping[str, Changes]) -> None:
        """A row for each set of changes, and a column for each family of problems."""
        print(f"| change | {' | '.join(self._families)} | all |")
        print("|---|" + "--:|" * (len(self._families) + 1))
        for name, changes in rows.items():
            found = list(zip(self._samples, self.excesses(changes), strict=True))
            groups = [[family] for family in self._families] + [self._families]
            cells = (_cell([x for s, x in found if s.family in group]) for group in groups)
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _cell(excesses: list[float]) -> str:
    if not all(map(math.isfinite, excesses)):
        return "a design is missing"
    error = statistics.stdev(excesses) / len(excesses) ** 0.5
    return f"{statistics.fmean(excesses):+.2f} ± {error:.2f}"


def tuned(bench: Bench, parts: Sequence[str], trials: int) -> dict[str, float]:
    """New values for the parameters in these parts of the method."""
    import optuna

    usual = {name: value for part in parts for name, value in _numbers_in(part).items()}

    def objective(attempt: Any) -> float:
        changes = {name: _suggested(attempt, name, value) for name, value in usual.items()}
        return statistics.fmean(bench.excesses(changes))

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
    study.optimize(objective, n_trials=trials)
    best = sorted(study.trials, key=lambda attempt: attempt.value)[: math.ceil(BEST_SHARE * trials)]
    means = {name: statistics.geometric_mean(t.params[name] for t in best) for name in usual}
    return {n: round(x) if _is_whole(usual[n]) else float(f"{x:.2g}") for n, x in means.items()}


def _numbers_in(part: str) -> dict[str, float]:
    """Those of a part such as `search.cooling`, or the one of that name. 0 cannot be scaled."""
    numbers = USUAL.numbers().items()
    return {name: value for name, value in numbers if value and f"{name}.".startswith(f"{part}.")}


def _is_whole(value: float) -> bool:
    return isinstance(value, int)


def _suggested(attempt: Any, name: str, value: float) -> float:
    low, high = value / SPREAD, value * SPREAD
    if _is_whole(value):
        return attempt.suggest_int(name, math.ceil(low), int(high), log=True)
    try:
        USUAL.varied({name: high})
    except ValueError:  # it is a share
        high = 1.0
    return attempt.suggest_float(name, low, high, log=True)


def _changes(words: Sequence[str]) -> dict[str, float]:
    pairs = (word.partition("=")[::2] for word in words)
    changes = {name: int(text) if text.isdigit() else float(text) for name, text in pairs}
    USUAL.varied(changes)
    return changes


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command", choices=("list", "try", "ablate", "tune"))
    parser.add_argument("names", nargs="*")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=QUICK_FAMILIES)
    parser.add_argument("--problems", type=int, default=3, help="of each kind and size")
    parser.add_argument("--work", type=float, default=PLAIN_WORK, help="for each search")
    parser.add_argument("--trials", type=int, default=50, help="for Optuna")
    arguments = parser.parse_intermixed_args()
    if min(arguments.problems, arguments.work, arguments.trials) < 1:
        parser.error("--problems, --work and --trials must be at least 1")
    for name in arguments.names:
        if arguments.command == "ablate" and name not in ALL_ABLATIONS:
            parser.error(f"there is no ablation {name}; there are {', '.join(ALL_ABLATIONS)}")
        if arguments.command == "tune" and not _numbers_in(name):
            parser.error(f"there is nothing to tune in {name}")
    try:
        arguments.changes = _changes(arguments.names) if arguments.command == "try" else {}
    except ValueError as error:
        parser.error(str(error))
    return arguments


def main() -> None:
    """Run one command."""
    arguments = _arguments()

    def bench(first_seed: int) -> Bench:
        seeds = range(first_seed, first_seed + arguments.problems)
        return Bench(arguments.families, seeds, arguments.work)

    match arguments.command:
        case "list":
            print("\n".join(f"{name}={value}" for name, value in USUAL.numbers().items()))
        case "try":
            bench(FIRST_TRAINING_SEED).print_table({"changed": arguments.changes})
        case "ablate":
            names = arguments.names or BY_FAMILY.get(arguments.families[0], ABLATIONS)
            bench(FIRST_TEST_SEED).print_table(
                {f"no {name}": ALL_ABLATIONS[name] for name in names}
            )
        case "tune":
            changes = tuned(bench(FIRST_TRAINING_SEED), arguments.names or TUNED, arguments.trials)
            print("\n".join(f"{name}={value}" for name, value in changes.items()), end="\n\n")
            bench(FIRST_TEST_SEED).print_table({"tuned, on other problems": changes})


if __name__ == "__main__":
    main()
