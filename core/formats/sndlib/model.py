"""SNDlib model files, which say how to read a network file."""

import re
from dataclasses import dataclass

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.xml_file import is_xml, parse_xml
from trunkline.core.problem import Direction, Splitting
from trunkline.core.support.text import nearest

_DIRECTIONS: dict[str, Direction] = {
    "UNDIRECTED": "sum",
    "BIDIRECTED": "duplex",
    "DIRECTED": "directed",
}
_ROUTINGS: dict[str, Splitting] = {
    "SINGLE_PATH": "single",
    "CONTINUOUS": "split",
    "INTEGER": "units",
}
# The values supported for each key. The first is assumed when the key is not given.
_SUPPORTED = {
    "NODE_MODEL": ("NO_NODE_HARDWARE",),
    "LINK_MODEL": tuple(_DIRECTIONS),
    "DEMAND_MODEL": ("UNDIRECTED", "DIRECTED"),
    "LINK_CAPACITY_MODEL": ("MODULAR_LINK_CAPACITIES", "EXPLICIT_LINK_CAPACITIES"),
    "FIXED_CHARGE_MODEL": ("YES", "NO"),
    "ROUTING_MODEL": tuple(_ROUTINGS),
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
    """The choices that a model file makes. They are all `assumed` where there is no file."""

    assumed: bool = True
    modular: bool = True
    fixed_charge: bool = True
    listed_paths: bool = False
    hop_limits: bool = True
    protected: bool = False
    direction: Direction = "sum"
    routing: Splitting = "single"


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
    usual = {key: values[0] for key, values in _SUPPORTED.items()}
    if given.get("LINK_MODEL", "UNDIRECTED") != "UNDIRECTED":
        usual["DEMAND_MODEL"] = "DIRECTED"
    chosen = usual | given
    _check_together(chosen, name)
    if assumed := [f"{key} = {value}" for key, value in usual.items() if key not in given]:
        reading.note(f"Not in {name}, so assumed: {', '.join(assumed)}.")
    return Model(
        assumed=False,
        modular=chosen["LINK_CAPACITY_MODEL"] == "MODULAR_LINK_CAPACITIES",
        fixed_charge=chosen["FIXED_CHARGE_MODEL"] == "YES",
        listed_paths=chosen["ADMISSIBLE_PATH_MODEL"] == "EXPLICIT_LIST",
        hop_limits=chosen["HOP_LIMIT_MODEL"] == "INDIVIDUAL_HOP_LIMITS",
        protected=chosen["SURVIVABILITY_MODEL"] == "ONE_PLUS_ONE_PROTECTION",
        direction=_DIRECTIONS[chosen["LINK_MODEL"]],
        routing=_ROUTINGS[chosen["ROUTING_MODEL"]],
    )


def _check_together(chosen: dict[str, str], name: str) -> None:
    """Refuse values that are each supported, but not with one another."""

    def refuse(key: str, other: str, advice: str) -> None:
        pair = f"{key} = {chosen[key]} is not supported with {other} = {chosen[other]}"
        raise InputError(f"{name}: {pair}; {advice}")

    if (chosen["LINK_MODEL"] == "UNDIRECTED") != (chosen["DEMAND_MODEL"] == "UNDIRECTED"):
        refuse("DEMAND_MODEL", "LINK_MODEL", "both are UNDIRECTED, or neither is")
    protected = chosen["SURVIVABILITY_MODEL"] != "NO_SURVIVABILITY"
    if protected and chosen["ROUTING_MODEL"] != "SINGLE_PATH":
        refuse("ROUTING_MODEL", "SURVIVABILITY_MODEL", "backups need SINGLE_PATH")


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
