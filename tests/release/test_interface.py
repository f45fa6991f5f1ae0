"""A program written for a release keeps working."""

import inspect
import json
import re
import runpy
from pathlib import Path

import pytest
from stored import keeps

from trunkline import core

HERE = Path(__file__).parent
RELEASES = ("1.0.0", "2.0.0", "3.0.0")
PROGRAMS = {
    release: HERE / f"program_for_{release.replace('.', '_')}.py" for release in RELEASES[:2]
}
RELEASED = {r: json.loads((HERE / r / "interface.json").read_bytes()) for r in RELEASES}
# The other steps start real processes, as a user's program does.
MANY_SOLVES = ("run_studies", "use_studies", "use_the_analyses", "use_the_commands")


def pinned(part):
    return [
        pytest.param(name, value, id=f"{release}-{name}")
        for release in RELEASES
        for name, value in RELEASED[release][part].items()
    ]


@pytest.mark.parametrize(
    "step",
    [
        pytest.param(step, id=f"{release}-{step.__name__}")
        for release, program in PROGRAMS.items()
        for step in runpy.run_path(program)["STEPS"]
    ],
)
def test_the_program_runs(step, request):
    if step.__name__ in MANY_SOLVES:
        request.getfixturevalue("short_rounds")
    step()


@pytest.mark.parametrize("release", PROGRAMS)
def test_the_programs_up_to_a_release_use_its_every_name_and_flag(release):
    programs = [PROGRAMS[each] for each in RELEASES[: RELEASES.index(release) + 1]]
    words = set(re.findall(r"[\w-]+", " ".join(program.read_text() for program in programs)))
    released = RELEASED[release]
    flags = " ".join(released["flags"].values()).split()
    assert {*released["modules"], *released["flags"], *flags} - words == set()


@pytest.mark.parametrize("release", RELEASES)
def test_the_names_stay_in_their_modules(release):
    """Pickles name the module."""
    now = {name: getattr(core, name).__module__ for name in core.__all__}
    assert now.items() >= RELEASED[release]["modules"].items()


@pytest.mark.parametrize(("name", "released"), pinned("parameters"))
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


@pytest.mark.parametrize(("name", "flags"), pinned("flags"))
def test_commands_keep_their_flags(command, name, flags):
    assert set(flags.split()) <= set(re.findall(r"[\w-]+", command(name, "--help")[1]))


@pytest.mark.parametrize(
    ("release", "line", "name"),
    [
        ("2.0.0", "failures result.json --json --availability 0.9999", "failures.json"),
        ("2.0.0", "inspect plan --json", "inspection.json"),
        ("3.0.0", "audit metrics-result.json --json", "audit.json"),
        ("3.0.0", "inspect calendar.json --json", "calendar-inspection.json"),
    ],
)
def test_a_command_keeps_its_fields(command, monkeypatch, release, line, name):
    monkeypatch.chdir(HERE / release)
    assert keeps(json.loads(command(*line.split())[1]), json.loads(Path(name).read_bytes()))
