"""Prints each dependency pinned to the lower limit that pyproject.toml gives it, for pip."""

import re
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = (
    names
    for extra, names in project["optional-dependencies"].items()
    if extra not in ("dev", "bench")
)
for requirement in chain(project["dependencies"], *extras):
    if not (limit := re.match(r"([\w.-]+)>=([\d.]+)", requirement)):
        raise SystemExit(f"{requirement} has no lower limit")
    print(f"{limit[1]}=={limit[2]}")
