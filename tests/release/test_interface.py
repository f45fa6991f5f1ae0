"""A program written for a release keeps working."""

import inspect
import json
import re
import runpy
from pathlib import Path

import pytest

from trunkline import core

HERE = Path(__file__).parent
PROGRAM = HERE / "program_for_1_0_0.py"
RELEASED = json.loads((HERE / "1.0.0" / "interface.json").read_bytes())


@pytest.mark.parametrize("step", runpy.run_path(PROGRAM)["STEPS"], ids=lambda step: step.__name__)
def test_the_program_runs(step):
    step()


def test_the_program_uses_every_name_and_flag():
    words = set(re.findall(r"[\w-]+", PROGRAM.read_text()))
    flags = " ".join(RELEASED["flags"].values()).split()
    assert {*RELEASED["modules"], *RELEASED["flags"], *flags} - words == set()


def test_the_names_stay_in_their_modules():
    """Pickles name the module."""
    now = {name: getattr(core, name).__module__ for name in core.__all__}
    assert now.items() >= RELEASED["modules"].items()


@pytest.mark.parametrize(("name", "released"), RELEASED["parameters"].items())
def test_parameters_keep_their_places_and_defaults_and_new_ones_are_optional(name, released):
    now = {
        f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f" {p.default!r}"): p
        for p in inspect.signature(getattr(core, name)).parameters.values()
    }
    positional = [words for words in released if "POSITIONAL" in words]
    assert list(now)[: len(positional)] == positional
    assert set(released) <= set(now)
    required = [words for words, p in now.items() if p.default is p.empty and "VAR_" not in words]
    assert set(required) <= set(released)


@pytest.mark.parametrize(("name", "flags"), RELEASED["flags"].items(), ids=list(RELEASED["flags"]))
def test_commands_keep_their_flags(command, name, flags):
    assert set(flags.split()) <= set(re.findall(r"[\w-]+", command(name, "--help")[1]))
