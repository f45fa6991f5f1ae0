"""The first screen's form: where the problem comes from."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from trunkline.core.generate import generate
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import MOST_SITES, Problem
from trunkline.core.result import Result
from trunkline.tui.app.screens.recent import recent_files
from trunkline.tui.app.source import Source
from trunkline.tui.app.widgets.fields import whole
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.samples import SAMPLES, sample_path

Opener = Callable[[], Problem | Result | None]

_NONE, _OWN, _DETECT = "none", "the file's own", "detect"
_SHOWN = {
    "random": ("nodes", "problem_seed", "tariff"),
    "sample": ("sample",),
    "new": (),
    "file": ("file", "prices"),
}
_OPTIONS = {  # each field's option for reading, and what it shows when that is not set
    "model": ("model", _NONE),
    "prices": ("tariff", _OWN),
    "decimal": ("decimal", _DETECT),
    "encoding": ("encoding", _DETECT),
}
_HINTS = ("model", "decimal", "encoding")
_REMEMBERED = ("nodes", "problem_seed", "tariff", "sample")
_MARKS, _ENCODINGS = [_DETECT, "point", "comma"], [_DETECT, *(f"cp125{n}" for n in range(8))]
_FIELDS = (
    Field("source", "Source", "left and right to change", choices=list(_SHOWN)),
    Field("nodes", "Sites", "how many", "10", whole(2, MOST_SITES)),
    Field("problem_seed", "Seed", "the same seed gives the same problem", "1", whole(0, 10**9)),
    Field("tariff", "Tariff", "the price list", choices=list(TARIFFS)),
    Field("sample", "Sample", "comes with Trunkline", choices=list(SAMPLES)),
    Field("file", "File", "o browses, r lists recent", choices=[_NONE]),
    Field("model", "SNDlib model", "l to browse", choices=[_NONE]),
    Field("prices", "Tariff", "p to browse", choices=[_OWN, *TARIFFS]),
    Field("decimal", "Decimal mark", "settles a number like 1,234", choices=_MARKS),
    Field("encoding", "Encoding", "if names look wrong", choices=_ENCODINGS),
)


class SourceForm(Form):
    """Each file keeps the options that it is read with."""

    def __init__(self, workspace: Workspace) -> None:
        typed = workspace.preferences.typed
        super().__init__(*_FIELDS, memory={n: typed[n] for n in _REMEMBERED if n in typed})
        self._workspace = workspace
        self._sources: dict[str, Source] = {}
        self._messages = ""

    @property
    def kind(self) -> str:
        """One of "random", "sample", "new" and "file"."""
        return self.text("source")

    @property
    def source(self) -> Source | None:
        """The file that the form names, if it names one."""
        chosen = self.kind == "file" and self.text("file") != _NONE
        return self.source_at(Path(self.text("file"))) if chosen else None

    def source_at(self, path: Path) -> Source:
        """The file, to be read as it was the last time."""
        name = str(path.absolute())
        stored = self._workspace.preferences.readings.get(name, {})
        return self._sources.get(name) or Source.remembered(path.absolute(), stored)

    def choose(self, source: Source) -> None:
        """Name this file, with its options."""
        self._sources[str(source.path.absolute())] = source
        self.put("source", "file")
        self.put("file", str(source.path.absolute()))
        for name, (option, unset) in _OPTIONS.items():
            self.put(name, str(getattr(source.options, option) or unset))
        self.show_fields()

    def offer_recent(self) -> None:
        """Make the recent files the choices of the file field."""
        chosen = self.text("file")
        labels = {str(file.path): file.summary for file in recent_files(self._workspace)}
        self.offer("file", {chosen: labels.get(chosen, chosen)} | labels)

    def follow(self, name: str) -> None:
        """Act on the user's change to one field."""
        text = self.text(name)
        if name in _REMEMBERED:
            self._workspace.preferences.typed[name] = text
        if source := self.source:
            if name in _OPTIONS:
                option, unset = _OPTIONS[name]
                source = source.with_options(**{option: None if text == unset else text})
            self.choose(source)

    def show_fields(self, messages: str | None = None) -> None:
        """The source's fields. A hint for reading shows once it is set or a message names it."""
        self._messages = self._messages if messages is None else messages
        hints = [h for h in _HINTS if f"--{h}" in self._messages or self.text(h) != _OPTIONS[h][1]]
        self.reveal("source", *_SHOWN[self.kind], *hints * (self.kind == "file"))
        self.set_classes(f"-{self.kind}")

    def opener(self) -> Opener:
        """What opens the problem, perhaps slowly. It gives None while the form lacks something."""
        self.show_fields()
        values, source, made = self.values(), self.source, self._workspace.made
        if values and self.kind == "random":
            return partial(
                generate, values["nodes"], seed=values["problem_seed"], tariff=values["tariff"]
            )
        if values and self.kind == "sample":
            source = Source(sample_path(values["sample"]))
        if source:
            self._workspace.inputs.update(source.paths)
            return source.open
        found = made[-1] if self.kind == "new" and made else None
        return lambda: found
