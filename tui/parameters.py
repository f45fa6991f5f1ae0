"""The settings as users meet them, in the app's forms and as options of the commands."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """A setting's label, and in one line what it does."""

    label: str
    help: str
    whole: bool = False
    choices: tuple[str, ...] = ()

    def read(self, text: str) -> object:
        """The value that `text` stands for; text that is no number stays text, to be refused."""
        text = text.strip()
        if self.choices or not text:
            return text or None
        for kind in (int, float):
            try:
                value = kind(text)
                return value if self.whole else float(value)
            except (ValueError, OverflowError):
                continue
        return text


PARAMETERS = {
    "method": Parameter(
        "Method",
        "auto is best, classic is 1990, exact proves",
        choices=("auto", "classic", "exact"),
    ),
    "time_limit": Parameter("Time limit", "seconds; by default 10, or 60 for exact"),
    "gap_tolerance": Parameter("Gap tolerance", "auto or exact stops at this gap, like 0.05"),
    "budget": Parameter("Budget", "rounds in place of time, to repeat a run", whole=True),
    "seed": Parameter("Seed", "seeds the search's random choices", whole=True),
    "workers": Parameter("Workers", "processes; by default one per core", whole=True),
    "engine": Parameter(
        "Engine", "by default numba, if it is installed", choices=("python", "numba")
    ),
    "routes": Parameter("Routes per pair", "how many candidate routes each pair has", whole=True),
    "hop_limit": Parameter("Hop limit", "most links in a candidate; by default 4", whole=True),
    "route_rule": Parameter(
        "Route rule", "the thesis's listing, or the true shortest", choices=("listing", "shortest")
    ),
    "initial_lambda": Parameter("Lambda", "scales every step; above 0 and at most 2"),
    "improvement_limit": Parameter(
        "Improvement limit", "halve lambda after this many without a gain", whole=True
    ),
    "iteration_limit": Parameter("Iteration limit", "stop after this many iterations", whole=True),
    "lambda_limit": Parameter("Lambda limit", "stop when lambda falls below this"),
    "step_limit": Parameter("Step limit", "stop when the step falls below this"),
    "tolerance": Parameter("Tolerance", "stop below this (upper - lower) / lower"),
    "reset_multipliers": Parameter(
        "Reset multipliers", "return to the best ones when lambda halves"
    ),
}
SOLVING = ("method", "time_limit", "gap_tolerance", "seed", "budget", "workers", "engine")
ROUTES = ("routes", "hop_limit", "route_rule")
CLASSIC = (
    "initial_lambda",
    "improvement_limit",
    "iteration_limit",
    "lambda_limit",
    "step_limit",
    "tolerance",
    "reset_multipliers",
)
