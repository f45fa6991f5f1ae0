"""Opening any file that Trunkline reads, together with the tables that come from other files."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from trunkline.core.analysis.verifier import Claim, check_claim
from trunkline.core.errors import InputError
from trunkline.core.formats import json_file
from trunkline.core.formats.choices import saved_choices
from trunkline.core.formats.content import Content, Kind, read_content
from trunkline.core.formats.distances import saved_links, with_distances
from trunkline.core.formats.netdat import read_netdat
from trunkline.core.formats.options import SEPARATE_TABLES, DecimalMark, PathLike, ReadOptions
from trunkline.core.formats.repetita import reading as repetita
from trunkline.core.formats.repetita.syntax import UNIT, first_section
from trunkline.core.formats.sndlib.demands import read_demand_sheet
from trunkline.core.formats.sndlib.model import ASSUMED, Model, read_model
from trunkline.core.formats.sndlib.network import read_network
from trunkline.core.formats.sndlib.solution import read_solution
from trunkline.core.formats.source import Reading, Watcher, blaming, decode, read_bytes
from trunkline.core.formats.tables.layout.roles import Tables, given_table, sort_sheets
from trunkline.core.formats.tables.problem_in import Draft
from trunkline.core.formats.tables.problem_out import problem_sheets
from trunkline.core.formats.tables.series.stored import samples_apart
from trunkline.core.formats.tables.units.tariffs import repriced, stated_unit
from trunkline.core.formats.twins import twins_among
from trunkline.core.formats.unreached import note_unreached
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Link, Problem
from trunkline.core.result import Result
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.records import collector_paused
from trunkline.core.support.text import amount, counted
from trunkline.core.tariff import Tariff


def load(
    path: PathLike,
    *,
    model: PathLike | None = None,
    tariff: PathLike | Tariff | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sites: PathLike | None = None,
    links: PathLike | None = None,
    demands: PathLike | None = None,
    gravity: float | str | None = None,
    percentile: float | None = None,
    tables: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    today: date | None = None,
    no_choices: bool = False,
) -> Problem:
    """The problem in a file or a folder of CSV files.

    `model` is an SNDlib model file. `tariff` replaces the file's prices: a built-in name, a file
    with a circuits table, or a Tariff. `sites`, `links` and `demands` take that table from another
    file, and `gravity` makes that much traffic. The others settle files that are ambiguous, as in
    `tables={"demands": "Sheet2"}`, `columns={"demands.from": "Von"}` and
    `units={"demands.traffic": "Mbit/s"}`; `ignore` names columns and sheets to leave out. All of
    these add to the choices that are saved beside the file, and overrule them, unless `no_choices`
    leaves those aside. Dated rows are read as of `today`. `percentile` takes that of each pair's
    samples, in place of its peak.
    """
    found = open_file(
        path,
        model=model,
        tariff=tariff,
        encoding=encoding,
        decimal=decimal,
        sites=sites,
        links=links,
        demands=demands,
        gravity=gravity,
        percentile=percentile,
        tables=tables or {},
        columns=columns or {},
        units=units or {},
        ignore=ignore,
        today=today,
        no_choices=no_choices,
    )
    return found.problem if isinstance(found, Result) else found


def load_result(path: PathLike) -> Result:
    """A result saved as JSON. Its design is checked and costed again."""
    found = open_file(path, no_choices=True)
    if not isinstance(found, Result):
        raise InputError(f"{path}: a problem, not a result; solve it first")
    return found


def open_file(path: PathLike, **options: Any) -> Problem | Result:
    """`open_with`, given the fields of ReadOptions."""
    return open_with(path, ReadOptions(**options))


def open_with(
    path: PathLike, options: ReadOptions, watcher: Watcher | None = None
) -> Problem | Result:
    """As `load`, but a saved result stays a result unless the options change its problem."""
    return read_draft(Draft(str(Path(path)), Reading(options, watcher=watcher)))


@collector_paused()
def read_draft(draft: Draft) -> Problem | Result:
    """Read the file at the draft's place, filling in the draft along the way."""
    with saved_choices(draft) as note:
        found = read_found(read_content(Path(draft.place), draft.reading), draft)
    if note and isinstance(found, Problem) and note not in found.notes:
        return replace(found, notes=(note, *found.notes))
    return found


def read_found(found: Content, draft: Draft) -> Problem | Result:
    """As `read_draft`, given the file's content."""
    path, reading, options = Path(draft.place), draft.reading, draft.reading.options
    draft.kind, name = found.kind, path.resolve().stem
    if options.model is not None and found.kind != Kind.SNDLIB:
        raise InputError(f"{path}: not an SNDlib network, so a model file does not apply to it")
    if found.sheets is not None:
        elsewhere = [role for role in SEPARATE_TABLES if getattr(options, role) is not None]
        elsewhere += ["demands"] * (options.gravity is not None)
        elsewhere += ["circuits"] * (options.tariff is not None)
        sheets, draft.samples = samples_apart(found.sheets, reading)
        draft.tables = sort_sheets(sheets, reading, draft.seen, elsewhere)
    else:
        whole = _with_numbered_demands(_read_whole(found, draft, name), draft)
        if isinstance(whole, Result) or not (draft.is_changed or draft.needs_demands):
            return whole
        if options.links is not None and any(k.quotes or k.existing for k in whole.links):
            raise InputError(
                f"{path}: its links hold its quotes and circuits in service, which --links would "
                "drop. Export it as tables, and give --links to those"
            )
        draft.base, name = whole, whole.name
    _add_given_tables(draft)
    _add_given_tariff(draft)
    draft.read_tables()
    if "links" in draft.tables and draft.tables["links"].sheet.saved:
        draft.links = list(_saved_links(draft))
    if draft.was_directed and "reverse_links" not in draft.settings:
        _check_no_returns(draft.links, draft)
    return draft.problem(name)


def _check_no_returns(links: Sequence[Link], draft: Draft) -> None:
    """The two ways of a directed pair would pass for parallel links, which protect each other."""
    direction = draft.reading.options.direction
    if direction not in (None, "directed") and twins_among([(k.a, k.b) for k in links]):
        raise InputError(
            f"{draft.place}: it was saved with a link for each way, which --direction {direction} "
            "would count twice. Give that flag to the tables that it was made from"
        )


def _saved_links(draft: Draft) -> tuple[Link, ...]:
    """Whether a saved distance of 1 is a true one shows in the file as it is, without changes."""
    options = draft.reading.options
    if options.changes_problem and any(link.distance == 1 for link in draft.links):
        with suppress(InputError):
            own = load(
                options.links or draft.place,
                encoding=options.encoding,
                decimal=options.decimal,
                no_choices=True,
            )
            marks = {own.links[index].id: mark for index, mark in own.unmeasured.items()}
            found = {n: marks[k.id] for n, k in enumerate(draft.links) if k.id in marks}
            return with_distances(draft.links, found)
    return saved_links(draft.sites.sites, draft.links, draft.demands)


def _read_whole(found: Content, draft: Draft, name: str) -> Problem | Result:
    """A file whose syntax holds a whole problem."""
    reading, place, options = draft.reading, draft.place, draft.reading.options
    if found.kind == Kind.JSON:
        data = json_file.parse(found.text, place)
        is_result = json_file.is_result(data) and not options.changes_problem
        result = json_file.read_result(data, place) if is_result else None
        problem = result.problem if result else json_file.read_problem(data, place)
        if ways_of(problem).one_way and options.links is None:
            _check_no_returns(problem.links, draft)
        draft.protect = bool(problem.demands) and all(d.protect for d in problem.demands)
        return result or problem
    if found.kind == Kind.REPETITA_DEMANDS:
        raise InputError(f"{place}: this is only traffic. Open its .graph, with this as --demands")
    if found.kind == Kind.REPETITA:
        problem, draft.site_places, _ = repetita.read_graph(found.text, place, reading)
        draft.needs_demands = True
    elif found.kind == Kind.SNDLIB:
        model = _model(options.model, reading)
        problem = read_network(found.text, place, model, reading)
        if options.tariff is None:
            links = saved_links(problem.sites, problem.links, problem.demands)
            problem = replace(problem, links=links)
        else:
            _note_assumed_distances(problem, reading)
        draft.protect, draft.needs_demands = model.protected, not problem.demands
    else:  # with other prices, a net.dat needs none of its own
        stand_in = None if options.tariff is None else TARIFFS["listing"]
        problem = read_netdat(found.text, place, stand_in, reading)
    return replace(problem, name=name, notes=tuple(reading.notes))


def _with_numbered_demands(whole: Problem | Result, draft: Draft) -> Problem | Result:
    """Take REPETITA's traffic, given or beside its graph. It knows sites by their positions."""
    reading, options, path = draft.reading, draft.reading.options, draft.reading.options.demands
    if draft.kind == Kind.REPETITA and path is None and options.gravity is None:
        beside = repetita.demands_beside(Path(draft.place))
        path = beside if os.path.exists(beside) else None
    if path is None or isinstance(whole, Result) or not _is_numbered(Path(path)):
        return whole
    if (unit := stated_unit(whole)) not in ("", UNIT):
        raise InputError(f"{path}: its traffic is in {UNIT}, but {draft.place} is in {unit}")
    text = decode(read_bytes(Path(path)), str(path), reading)
    demands = repetita.read_demands(text, str(path), len(whole.sites), reading)
    draft.needs_demands, draft.has_given_demands = False, True
    with blaming(path):
        problem = replace(whole, demands=demands, thesis=False)
    if draft.site_places:
        note_unreached(problem, draft.site_places, reading)
    notes = tuple(dict.fromkeys((*whole.notes, *reading.notes)))
    return problem if notes == problem.notes else replace(problem, notes=notes)


def _is_numbered(path: Path) -> bool:
    """Whether it starts as REPETITA's traffic does. Anything else is left to the other readers."""
    with suppress(InputError):
        return first_section(decode(read_bytes(path)[:2000], "", Reading())) == "DEMANDS"
    return False


def _note_assumed_distances(problem: Problem, reading: Reading) -> None:
    """SNDlib has no distances. Without coordinates, a tariff prices all links as of one length."""
    unplaced = [k for k in problem.links if None in (problem.sites[k.a].x, problem.sites[k.b].x)]
    if unplaced:
        reading.note(
            f"The distance of {counted(len(unplaced), 'link')} is unknown, for lack of "
            f"coordinates. --tariff prices each as if it were {amount(unplaced[0].distance)} km."
        )


def _model(path: PathLike | None, reading: Reading) -> Model:
    if path is None:
        reading.note(ASSUMED)
        return Model()
    return read_model(decode(read_bytes(Path(path)), str(path), reading), str(path), reading)


def _add_given_tables(draft: Draft) -> None:
    """Put the tables of --sites, --links and --demands in place of the file's own."""
    options, tables = draft.reading.options, draft.tables
    if options.gravity is not None:
        draft.drop("demands")
        draft.samples = None
    # A graph's links go by its own ids, and a whole problem's by its own sites.
    sites_stay = draft.kind == Kind.GRAPH or draft.base is not None
    for role in reversed(SEPARATE_TABLES):
        path = getattr(options, role)
        if path is None or (role == "demands" and draft.has_given_demands):
            continue
        kind, given = _tables_in(Path(path), role, draft)
        if role == "sites" and sites_stay:
            role, given = "more sites", {"more sites": given[role]} if role in given else {}
        draft.drop(role)
        if role in given:
            tables[role] = given[role]
        if role == "demands" and "aliases" in given:
            tables.setdefault("aliases", given["aliases"])
        if kind == Kind.GRAPH and role == "links" and "sites" in given and not draft.base:
            tables.setdefault("more sites" if "sites" in tables else "sites", given["sites"])
            sites_stay = tables["sites"] is given["sites"]


def _add_given_tariff(draft: Draft) -> None:
    tariff = draft.reading.options.tariff
    if tariff is None:
        return
    if replaced := draft.drop("circuits"):
        draft.tables["replaced"] = replaced
    if isinstance(tariff, Tariff) or str(tariff) in TARIFFS:
        draft.tariff = tariff if isinstance(tariff, Tariff) else TARIFFS[str(tariff)]
        return
    if not os.path.exists(tariff):
        raise InputError(f"tariff '{tariff}' is neither a file nor one of {', '.join(TARIFFS)}")
    _, given = _tables_in(Path(tariff), "circuits", draft)
    draft.reading.stop_on_faults()
    draft.take_price_list(given, Path(tariff).stem)


def _tables_in(path: Path, role: str, draft: Draft) -> tuple[str, Tables]:
    """The kind of a file that was given for one table, and its tables."""
    reading, place = draft.reading, str(path)
    found = read_content(path, reading, table_expected=True)
    sheets = found.sheets
    if found.kind == Kind.SNDLIB and role == "demands":
        sheets = [read_demand_sheet(found.text, place, reading)]
    elif found.kind == Kind.REPETITA_DEMANDS:
        raise InputError(f"{place}: it knows sites only by number, so it goes with a .graph")
    elif sheets is None:
        other = Draft(place, Reading())
        whole = _read_whole(found, other, path.stem)
        with blaming(place):
            sheets = problem_sheets(
                whole.problem if isinstance(whole, Result) else whole, role, place
            )
    sheets, samples = samples_apart(sheets, reading)
    if role == "demands":
        draft.samples = samples
    return found.kind, given_table(role, sheets, place, reading, draft.seen)


def find_tariff(tariff: PathLike | Tariff, *, per_km: bool = False) -> Tariff:
    """A built-in tariff by its name, or the circuits table in a file.

    A price per mile stays one, unless it must be `per_km`.
    """
    draft = Draft(str(tariff), Reading(ReadOptions(tariff=tariff)))
    _add_given_tariff(draft)
    return draft.tariff or draft.read_prices(per_km)


def with_prices(problem: Problem, tariff: PathLike | Tariff) -> Problem:
    """The problem with another price list, converted to the problem's units."""
    return repriced(problem, find_tariff(tariff, per_km=problem.geographic))


def load_claim(path: PathLike) -> Claim:
    """What a result file or an SNDlib solution says, not yet checked."""
    name, reading = str(path), Reading()
    found = read_content(Path(path), reading)
    if found.kind == Kind.JSON:
        data = json_file.parse(found.text, name)
        claim = json_file.read_claim(data, name)
        claim.problem = json_file.read_problem(data, name) if "problem" in data else None
        return claim
    if found.kind == Kind.SNDLIB:
        return read_solution(found.text, name, reading)
    raise InputError(f"{name}: not a result in JSON, nor an SNDlib solution")


def verify(problem: Problem, path: PathLike) -> float:
    """Check a result file or SNDlib solution against `problem`, and return its true cost.

    Raises InputError naming everything that does not hold.
    """
    return check_claim(problem, load_claim(path)).cost
