"""Each room imports only the rooms above it."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
FLOORS = [
    "support version errors",
    "tariff problem settings columns",
    "pricing",
    "routing",
    "design result generate",  # a design is costed by pricing and checked by routing
    "running",
    "classic search backups split metric sampled bounds",
    "auto",
    "exact tuning calendar",
    "solve",  # it chooses among the methods
    "analysis",
    "editing",
    "formats",
    "study",
    "__init__",
    "tui",
]
FLOOR = {room: number for number, rooms in enumerate(FLOORS) for room in rooms.split()}
PART_OF = {
    "periods": "design",
    "carriers": "problem",
    "samples": "problem",
}  # further files of that room
UI_LIBRARIES = {"rich", "textual", "textual_fspicker"}


def room_of(module):
    top, *rest = module.split(".")
    if top != "trunkline":
        return "tui" if top in UI_LIBRARIES else None
    room = {"tui": "tui", "core": rest[1] if rest[1:] else "__init__"}.get(rest[0])
    return PART_OF.get(room, room)


def imported(path):
    """Also within functions, and for type checking."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}: name the module in full"
            for alias in node.names:
                is_room = node.module == "trunkline.core" and alias.name in FLOOR
                yield f"{node.module}.{alias.name}" if is_room else node.module


def test_the_import_order():
    uses, upward = {}, []
    for path in (ROOT / "core").rglob("*.py"):
        room = path.relative_to(ROOT / "core").parts[0].removesuffix(".py")
        room = PART_OF.get(room, room)
        assert room in FLOOR, f"give {room} its place in FLOORS"
        for module in set(imported(path)):
            if (other := room_of(module)) not in (None, room):
                uses.setdefault(room, set()).add(other)
                if FLOOR[other] > FLOOR[room]:
                    upward.append(f"{path.relative_to(ROOT)} imports {module}")
    assert upward == []
    TopologicalSorter(uses).prepare()  # rooms on one floor do not import each other both ways


def test_only_the_scheme_and_the_ways_know_what_the_settings_of_routing_mean():
    compared = re.compile(r"\b(problem|made_for)\.(routing|direction|backup) (==|!=|in|not in) ")
    sources = [*(ROOT / "core").rglob("*.py"), *(ROOT / "tui").rglob("*.py")]
    assert [path.name for path in sources if compared.search(path.read_text())] == []
