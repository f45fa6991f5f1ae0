"""One small problem, as tables that a test changes to the spelling that it tries."""

from pathlib import Path

import pytest

from trunkline.core import InputError, load

CLEAN = {
    "links": "from,to,distance\nAsh,Elm,100\nElm,Oak,200\nAsh,Oak,400\n",
    "demands": "from,to,traffic\nAsh,Elm,4\nAsh,Oak,5\n",
    "circuits": "name,capacity,fixed_cost,distance_cost\n10G,10,100,1\n",
}
SITES = "name,latitude,longitude\nAsh,50.5,-1.25\nElm,51.5,2.5\nOak,52.25,4.75\n"


def written(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def folder(tables=None, name="plan"):
    """The clean tables with these changes. None leaves a table out."""
    Path(name).mkdir(exist_ok=True)
    for old in Path(name).iterdir():
        old.unlink()
    for table, text in (CLEAN | (tables or {})).items():
        if text is not None:
            written(f"{name}/{table}.csv", text)
    return name


def read(tables=None, /, **options):
    return load(folder(tables), **options)


def refusal(tables=None, /, **options):
    with pytest.raises(InputError) as caught:
        read(tables, **options)
    return str(caught.value)


def gist(problem):
    """What decides the cost, free of units and ids: prices by pair, and demands in circuits."""
    circuit = problem.links[0].tariff.circuits[0]

    def ends(item):
        return "-".join(sorted(problem.sites[end].name for end in (item.a, item.b)))

    return (
        sorted((ends(k), round(circuit.price(k.distance), 6)) for k in problem.links),
        sorted((ends(d), round(d.volume / circuit.capacity, 9)) for d in problem.demands),
    )


GIST = (
    [("Ash-Elm", 200), ("Ash-Oak", 500), ("Elm-Oak", 300)],
    [("Ash-Elm", 0.4), ("Ash-Oak", 0.5)],
)


def said(problem):
    return "\n".join(problem.notes)
