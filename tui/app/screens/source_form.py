"""The Problem screen's form: what can be said about where the problem comes from."""

import contextlib
from dataclasses import replace

from trunkline.core.errors import InputError
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import MOST_SITES, Problem
from trunkline.tui.app.source import Origin, RandomNetwork, Source
from trunkline.tui.app.widgets.fields import date_field, whole
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.samples import SAMPLES, sample_path

NODES = Field("nodes", "Sites", "how many", "10", whole(2, MOST_SITES))

_NONE, _OWN, _DETECT = "none", "the file's own", "detect"
_RANDOM = (
    NODES,
    Field("problem_seed", "Seed", "the same seed, the same problem", "1", whole(0, 10**9)),
    Field("tariff", "Tariff", "a built-in price list", next(iter(TARIFFS)), choices=list(TARIFFS)),
)
_SAMPLE = Field("sample", "Sample", "left and right for the others", choices=list(SAMPLES))
_MARKS, _ENCODINGS = [_DETECT, "point", "comma"], [_DETECT, *(f"cp125{n}" for n in range(8))]
_OPTIONS = (  # named as the options for reading; a blank or the first choice leaves that unset
    Field("tariff", "Prices", "or press p for a price list of yours", choices=[_OWN, *TARIFFS]),
    Field(
        "direction",
        "Direction",
        "size links for both ways, or the larger",
        choices=[_OWN, "sum", "duplex"],
    ),
    replace(
        date_field("today", "Today", "the plan's day, such as 2027-01-31", None),
        placeholder="default",
    ),
    Field("model", "SNDlib model", "press l to choose its file", choices=[_NONE]),
    Field("decimal", "Decimal mark", "settles a number like 1,234", choices=_MARKS),
    Field("encoding", "Encoding", "if names look wrong", choices=_ENCODINGS),
)


def remembered_network(workspace: Workspace) -> RandomNetwork:
    """The random network that was last asked for, in this sitting or an earlier one."""
    values = {field.name: field.read(field.text) for field in _RANDOM}
    for field in _RANDOM:
        text = workspace.preferences.typed.get(field.name, "")
        if text in field.choices or not field.choices:
            with contextlib.suppress(InputError):
                values[field.name] = field.read(text)
    return RandomNetwork(**values)


class RandomForm(Form):
    """A random network's size, seed and tariff, which are remembered."""

    def __init__(self, network: RandomNetwork, workspace: Workspace) -> None:
        now = {field.name: str(getattr(network, field.name)) for field in _RANDOM}
        super().__init__("Source: a random network", *_RANDOM, memory=now)
        self._remembered = workspace.preferences.typed

    def follow(self, name: str) -> Origin | None:
        """What to open now that the user has changed that field, unless one is wrong."""
        if (values := self.values()) is None:
            return None
        self._remembered |= {name: str(value) for name, value in values.items()}
        return RandomNetwork(**values)


class FileForm(Form):
    """A sample or a file, with the options that it is read with."""

    def __init__(self, source: Source) -> None:
        title = "Source: a sample" if source.sample else f"Source: {source.path.name}"
        super().__init__(title, *[_SAMPLE] * bool(source.sample), *_OPTIONS)
        self._source = source

    def on_mount(self) -> None:
        self.show(self._source)
        self.show_fields(None, "")

    def show(self, source: Source) -> None:
        """Hold this file's options."""
        self._source = source
        if source.sample:
            self.put("sample", source.sample)
        for field in _OPTIONS:
            self.put(field.name, str(getattr(source.options, field.name) or _unset(field)))

    def show_fields(self, problem: Problem | None, messages: str) -> None:
        """An option for reading shows once it is set, or the reader's `messages` name it."""
        names = ["sample", "tariff"]
        names += ["direction"] * bool(problem and any(d.read_for != "any" for d in problem.demands))
        names += ["today"] * bool(problem and self._source.depends_on_the_day(problem))
        for field in _OPTIONS:
            in_use = self.text(field.name) != _unset(field) or self.fields[field.name].is_current
            names += [field.name] * (in_use or f"--{field.name}" in messages)
        self.reveal(*names)

    def follow(self, name: str) -> Origin | None:
        """What to open now that the user has changed that field, unless it is wrong."""
        text, row = self.text(name), self.fields[name]
        if row.fault:
            return None
        if name == "sample":
            self.show(Source(sample_path(text)))
        else:
            value = None if text == _unset(row.field) else row.read()
            self._source = self._source.with_options(**{name: value})
        return self._source


def _unset(field: Field) -> str:
    return field.choices[0] if field.choices else ""
