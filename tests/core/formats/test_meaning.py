"""A problem means the same in each of its files, under every flag and whatever its labels."""

import re
import shutil
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from problems import random_problem
from sweeping import examples
from tiny_plans import KINDS, random_plan

from trunkline.core import InputError, NoDesignError, Tariff, load, save, solve
from trunkline.core.formats.reports.listings import routes_grid
from trunkline.core.formats.tables.cells.quantities import SPEEDS, speed_name
from trunkline.tui.cli import options

OTHER_FILES = {
    "prices.csv": "name,capacity (Mbit/s),distance_cost\nX,500,2\n",
    "places.csv": "name,x,y\nA,0,0\nB,30,0\nC,0,40\n",
    "ducts.csv": "from,to,distance\nA,B,7\nB,C,8\nA,C,9\n",
    "timed.csv": "from,to,traffic,max_latency\nA,C,5,0.1\n",
    "samples.csv": "time,from,to,traffic\n01:00,A,C,5\n02:00,A,C,9\n03:00,A,C,7\n",
    "square.csv": "traffic,A,B,C\nA,,1,2\nB,3,,4\nC,5,6,\n",
}
FLAGS = [
    "",
    "--tariff ethernet",
    "--tariff sonet",
    "--tariff prices.csv",
    "--tariff ethernet --sites places.csv",
    "--links ducts.csv",
    "--demands timed.csv",
    "--demands samples.csv --percentile 50",
    "--demands samples.csv --sizing samples --growth 1.5",
    "--demands square.csv --direction duplex",
    "--gravity 60",
    "--growth 1.5",
    "--protect --disjoint site --backup shared --failure-utilisation 90% --max-utilisation 80%",
    "--term 12 --split --metric-rule hops",
    "--routing metric --keep-metrics",
    "--direction sum",
    "--direction duplex",
    "--bundles same-speed --carriers separate --today 2027-01-31",
    "--periods 3 --yearly-growth 250% --yearly-price-change -8% --lead-time 2 --today 2027-01-31",
    "--only-carrier Acme --no-choices",
    "--without-carrier Acme --carriers risk",
]
# These say how one file is laid out or written, so they cannot apply to its other forms.
OF_ONE_FILE = {"--help", "--model", "--table", "--column", "--unit", "--encoding", "--decimal"}
OF_ONE_FILE |= {"--ignore"}
PARSER = options.Parser()
PARSER.add_argument("file")
options.add_reading_options(PARSER)


def tables(
    direction="sum", placed=False, distances="", matrix=False, unit="", per_km=0, quoted=False
):
    """A problem's tables as someone might type them."""
    pairs = list(combinations("ABC", 2))
    found = {
        "about": f"setting,value\ndirection,{direction}\n",
        "sites": OTHER_FILES["places.csv"] if placed else "name\nA\nB\nC\n",
        "circuits": f"name,capacity{unit},fixed_cost,distance_cost\nC,100,50,{per_km}\n",
        "demands": f"from,to,traffic{unit}\nA,B,40\nC,A,70\n",
    }
    if matrix:
        found["demands"] = f"traffic{unit},A,B,C\nA,,40,12\nB,40,,75\nC,10,75,\n"
    if distances:
        rows = (f"{a},{b},{far}\n" for (a, b), far in zip(pairs, distances.split(","), strict=True))
        found["links"] = "from,to,distance\n" + "".join(rows)
    if quoted:
        rows = "A,B,Acme,Q,100,30\nB,A,Zed,R,50,9\n"
        found["quotes"] = f"from,to,carrier,circuit,capacity{unit},monthly\n{rows}"
    return found


def opened(source, flags):
    """What the command would solve, counted in bit/s, or None if it refuses."""
    try:
        problem = options.open_input(PARSER.parse_args([source, *flags.split()]))[0]
    except InputError:
        return None

    def in_bits(item, name):
        return replace(item, **{name: float(f"{getattr(item, name) * factor:.8g}")})

    def link(k):
        tariff = Tariff("", tuple(in_bits(circuit, "capacity") for circuit in k.tariff.circuits))
        return replace(k, tariff=tariff, quotes=tuple(in_bits(q, "capacity") for q in k.quotes))

    factor = SPEEDS.get(speed_name(problem.unit), 1)
    demands = tuple(in_bits(demand, "volume") for demand in problem.demands)
    return replace(problem, links=tuple(map(link, problem.links)), demands=demands, traffic_unit="")


def test_every_flag_that_changes_a_problem_is_tried():
    assert set(re.findall(r"--[a-z-]+", PARSER.format_usage() + " --help")) == OF_ONE_FILE | set(
        re.findall(r"--[a-z-]+", " ".join(FLAGS))
    )


@examples(6)
@example(tables(matrix=True, placed=True))
@example(tables("duplex", distances="5,,1", matrix=True, unit=" (Mbit/s)"))
@example(tables("directed", placed=True, unit=" (Gbit/s)", per_km=2, quoted=True))
@given(
    st.builds(
        tables,
        st.sampled_from(["sum", "duplex", "directed"]),
        st.booleans(),
        st.sampled_from(["", "5,6,7", "5,,7", "1,6,7", ",,"]),
        st.booleans(),
        st.sampled_from(["", " (Mbit/s)", " (Gbit/s)"]),
        st.sampled_from([0, 2]),
        st.booleans(),
    )
)
def test_a_flag_means_the_same_on_tables_their_workbook_and_their_json(typed):
    for folder in ("typed", "saved"):
        shutil.rmtree(folder, ignore_errors=True)
    Path("typed").mkdir()
    for name, text in (OTHER_FILES | {f"typed/{k}.csv": v for k, v in typed.items()}).items():
        Path(name).write_text(text)
    if opened("typed", "") is None:
        return
    copies = ["saved", "saved.xlsx", "saved.json"]
    for name in copies:
        save(load("typed"), name)
    has_unknowns = bool(load("saved.json").unmeasured)
    for flags in FLAGS:
        meant, may_refuse = opened("typed", flags), has_unknowns or "--direction" in flags
        may_refuse |= "--links" in flags and "quotes" in typed
        for name in copies:
            found = opened(name, flags)
            assert found == meant or (found is None and flags and may_refuse), (name, flags)


def relabelled(problem):
    """Other names for all that has one, in the opposite order of the alphabet."""

    def other(name):
        return "".join(chr(0x500 - ord(letter)) for letter in name) or "Acme"

    def offers(rows):
        return tuple(replace(k, circuit=other(k.circuit), carrier=other(k.carrier)) for k in rows)

    def link(k):
        circuits = tuple(replace(c, name=other(c.name)) for c in k.tariff.circuits)
        tariff = replace(k.tariff, name=other(k.tariff.name), circuits=circuits)
        return replace(
            k, id=other(k.id), tariff=tariff, quotes=offers(k.quotes), existing=offers(k.existing)
        )

    return replace(
        problem,
        sites=tuple(replace(site, name=other(site.name)) for site in problem.sites),
        links=tuple(map(link, problem.links)),
        demands=tuple(replace(d, id=other(d.id)) for d in problem.demands),
        name="other",
        currency="EUR",
        traffic_unit="Gbit/s",
    )


def outcome(problem, method):
    try:
        result = solve(
            problem, method=method, budget=1, workers=1, engine="python", iteration_limit=5
        )
    except (InputError, NoDesignError) as error:
        return type(error), getattr(error, "proved", None)
    design = result.design
    headings = routes_grid(problem, design)[0]
    return result.cost, result.lower_bound, design.routes, design.backups, design.splits, headings


PLANS = st.builds(random_plan, st.integers(0, 10**6), st.sampled_from(KINDS))
PROBLEMS = st.builds(random_problem, st.integers(0, 10**6)) | PLANS


@given(PROBLEMS)
def test_labels_change_nothing_in_classic(problem):
    assert outcome(relabelled(problem), "classic") == outcome(problem, "classic")


@pytest.mark.usefixtures("short_rounds")
@examples(4)
@given(PROBLEMS)
def test_labels_change_nothing_in_auto(problem):
    assert outcome(relabelled(problem), "auto") == outcome(problem, "auto")
