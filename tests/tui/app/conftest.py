import math
import os
from dataclasses import replace
from functools import partial

import pytest
from textual._compositor import Compositor
from textual.css.stylesheet import Stylesheet

from trunkline.core import Run, Tuner
from trunkline.core.running.worker import InProcess
from trunkline.tui.app import background_run, background_tuning


@pytest.fixture(autouse=True)
def no_frames(monkeypatch):
    """Nobody watches the frames in between: the screen is drawn when a test looks at it."""
    monkeypatch.setattr(Compositor, "render_update", lambda *arguments, **options: None)


_PARSED = {}


@pytest.fixture(autouse=True)
def parse_styles_once(monkeypatch):
    """Each app would parse the same style sheets again, twice."""
    parse = Stylesheet._parse_rules

    def remembered(self, css, **how):
        key = (css, *how.items(), *self._variables.items())
        if key not in _PARSED:
            _PARSED[key] = parse(self, css, **how)
        return _PARSED[key]

    monkeypatch.setattr(Stylesheet, "_parse_rules", remembered)


@pytest.fixture(autouse=True)
def quick_solver(short_rounds, monkeypatch):
    """The real solver, in this process and for one short round. test_terminal has it in its own."""

    def brief(problem, settings, start):
        quick = replace(settings, budget=1, workers=1, engine="python")
        if settings.method != "classic":
            quick = replace(quick, iteration_limit=5)
        return Run(problem, quick, start=start)

    monkeypatch.setattr(background_run, "Worker", InProcess)
    monkeypatch.setattr(background_run, "Run", brief)
    monkeypatch.setattr(background_tuning, "Tuner", partial(Tuner, budget=1, engine="python"))
    monkeypatch.setattr(os, "nice", lambda step: 0, raising=False)
    monkeypatch.setattr("trunkline.tui.app.pace.READABLE", math.inf)
