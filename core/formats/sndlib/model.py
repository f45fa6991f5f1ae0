"""SNDlib model files, which say how to read a network file."""

import re
from dataclasses import dataclass

from trunkline.core.errors import InputError
from trunkline.core.formats.sndlib.syntax import is_xml, parse_xml
from trunkline.core.formats.source import Reading
from trunkline.core.support.text import nearest

# The values supported for each key. The first is assumed when the key is not given.
_SUPPORTED = {
    "NODE_MODEL": ("NO_NODE_HARDWARE",),
    "LINK_MODEL": ("UNDIRECTED",),
    "DEMAND_MODEL": ("UNDIRECTED",),
    "LINK_CAPACITY_MODEL": ("MODULAR_LINK_CAPACITIES", "EXPLICIT_LINK_CAPACITIES"),
    "FIXED_CHARGE_MODEL": ("YES", "NO"),
    "ROUTING_MODEL": ("SINGLE_PATH",),
    "ADMISSIBLE_PATH_MODEL": ("ALL_PATHS", "EXPLICIT_LIST"),
    "HOP_LIMIT_MODEL": ("INDIVIDUAL_HOP_LIMITS", "IGNORE_HOP_LIMITS"),
    "OBJECTIVE_MODEL": ("MINIMIZE_TOTAL_COST",),
    "SURVIVABILITY_MODEL": ("NO_SURVIVABILITY", "ONE_PLUS_ONE_PROTECTION"),
}
ASSUMED = (
    "No model file (--model). Assumed: undirected links and demands (both directions add up), "
    "modular capacities, setup costs paid, single-path routing over all paths, each demand's own "
    "hop limit, no protection."
)


@dataclass(frozen=True)
class Model:
    """The choices that a model file makes."""

    modular: bool = True
    fixed_charge: bool = True
    listed_paths: bool = False
    hop_limits: bool = True
    protected: bool = False


def read_model(text: str, name: str, reading: Reading) -> Model:
    """The model in a native or XML file. Any value that is not supported is refused by name."""
    given: dict[str, str] = {}
    for place, key, value in _assignments(text, name):
        if key not in _SUPPORTED:
            reading.fault(place, f"unknown model key '{key}'{nearest(key, _SUPPORTED)}")
        elif value not in _SUPPORTED[key]:
            choices = " or ".join(_SUPPORTED[key])
            reading.fault(place, f"{key} = {value} is not supported; use {choices}")
        given[key] = value
    reading.stop_on_faults()
    if not given:
        raise InputError(f"{name}: not an SNDlib model file")
    if assumed := [
        f"{key} = {values[0]}" for key, values in _SUPPORTED.items() if key not in given
    ]:
        reading.note(f"Not in {name}, so assumed: {', '.join(assumed)}.")
    return Model(
        modular=given.get("LINK_CAPACITY_MODEL") != "EXPLICIT_LINK_CAPACITIES",
        fixed_charge=given.get("FIXED_CHARGE_MODEL") != "NO",
        listed_paths=given.get("ADMISSIBLE_PATH_MODEL") == "EXPLICIT_LIST",
        hop_limits=given.get("HOP_LIMIT_MODEL") != "IGNORE_HOP_LIMITS",
        protected=given.get("SURVIVABILITY_MODEL") == "ONE_PLUS_ONE_PROTECTION",
    )


def _assignments(text: str, name: str) -> list[tuple[str, str, str]]:
    if is_xml(text):
        root = parse_xml(text, name)
        return [
            (name, re.sub("(?=[A-Z])", "_", child.tag).upper(), (child.text or "").strip())
            for child in (root if root.tag == "model" else ())
            if child.tag != "meta"
        ]
    found = []
    for number, line in enumerate(text.split("\n"), 1):
        key, equals, value = (part.strip() for part in line.partition("#")[0].partition("="))
        if equals:
            found.append((f"{name}, line {number}", key.upper(), value.upper()))
        elif key and not key.startswith("?"):
            raise InputError(f"{name}, line {number}: not a model line of the form KEY = VALUE")
    return found
