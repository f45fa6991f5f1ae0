import subprocess
import sys
import tomllib
from pathlib import Path

import trunkline.core

ROOT = Path(__file__).parent.parent


def imported_by(code):
    listing = f"{code}; import sys; print(*{{name.partition('.')[0] for name in sys.modules}})"
    return set(subprocess.check_output([sys.executable, "-c", listing], text=True).split())


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {
        path.parent for top in ("core", "tui", "sample_data") for path in (ROOT / top).rglob("*.py")
    }
    assert set(listed) == {".".join(("trunkline", *f.relative_to(ROOT).parts)) for f in folders}


def test_the_commands_load_neither_textual_nor_any_extra():
    heavy = {"textual", "numba", "highspy", "distributed", "openpyxl"}
    assert not heavy & imported_by("import trunkline.tui.cli")


def test_the_public_api_is_the_documented_one():
    documented = (ROOT / "docs" / "library.md").read_text()
    assert [name for name in trunkline.core.__all__ if f"`{name}" not in documented] == []
