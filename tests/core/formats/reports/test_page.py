import re
from dataclasses import replace
from datetime import date
from html import unescape

import pytest
from problems import network
from renewals import made, renewal, result_of, split_result

from trunkline.core import InService, Quote, Site
from trunkline.core.analysis.exposure import exposed_today
from trunkline.core.formats.reports import assurance
from trunkline.core.formats.reports.page import write_report
from trunkline.core.tariff import Port


def words_of(result):
    """The page as it reads, with one space wherever there were tags."""
    body = write_report(result).split("<body>")[1]
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", body)).split())


def in_service(problem, *links):
    held = (InService("S", 10, 1),)
    marked = (replace(k, existing=held * (i in links)) for i, k in enumerate(problem.links))
    return replace(problem, links=tuple(marked))


def test_it_opens_with_the_date_the_decision_one_figure_and_one_chart():
    words, page = words_of(made()), write_report(made())
    order = [
        f"{date.today():%B %Y} Order 1 circuit, cancel 3 and keep 1: the monthly bill falls from "
        "1,400 to 800 EUR, which repays the one-off cost of 2,400 EUR in 4.0 months.",
        "New monthly bill 800 EUR 600 less (42.9 %) than today",
        "-2,400 at the start +4,800 by month 12",
        "Total 1 3 1 1,400 800 2,400",
        "The worst link to lose is A - B: 7 Gbit/s, or 100.0 % of all traffic, would be lost until "
        "it was repaired, since it has no other path.",
        "cost, with one-off charges spread over 12 months. For this one that is 1,000 EUR a month",
        "no plan costs less than 900 EUR a month",
        "is 10.00 %",
        "links at most 70 % full; a latency limit on 1 demand; no cancelling of 1 circuit",
        "North Action Link Circuits New monthly One-off order B - C 1 x 10G 300 1,200",
    ]
    assert sorted(order, key=words.index) == order
    assert (page.count("<strong>"), page[: page.index("<h2>")].count("<svg")) == (1, 1)


def test_its_map_shows_the_changes():
    page = write_report(made())
    colours = {t: c for c, t in re.findall(r'stroke="(#\w+)"[^>]*><title>([^<]*)', page)}
    assert colours["A - C: cancel 2 x 1G"] == colours["cancelled"] != colours["kept as it is"]
    assert colours["B - C: cancel 1 x 10G, order 1 x 10G"] == colours["circuits changed"]


def test_a_new_network_has_its_cost_by_speed(published):
    words = words_of(published)
    assert "Order 21 circuits, for a cost of 274,700. Cost 274,700 T1 143,619 T3 128,991" in words
    assert "no plan on the candidate routes that were tried costs less than 100,152.66" in words
    assert "63.5411 %. A plan on other routes may save more." in words


def test_a_plan_that_does_not_repay_within_its_term_says_so():
    problem = network(["AB"], [("AB", 15)], term_months=12)
    held, quote = InService("Old", 10, 100), Quote("New", 20, 90, one_off=600)
    problem = replace(
        problem, links=(replace(problem.links[0], existing=(held,), quotes=(quote,)),)
    )
    words = words_of(result_of(problem, [(0,)]))
    assert "in 60.0 months" in words
    assert "The one-off cost is not repaid within the term of 12 months." in words
    assert "Today 100 With this plan 90" in words


@pytest.mark.parametrize(
    ("bound", "said"), [(1, "It is proved that no plan costs less"), (0, "Nothing is proved")]
)
def test_the_ends_of_what_a_bound_can_prove(bound, said):
    result = split_result()
    assert said in words_of(replace(result, lower_bound=bound * result.cost))


def test_only_notes_of_the_machinery_are_left_out():
    notes = {
        "This run was in plain Python. numba goes on compiling.": False,
        "HiGHS fell behind, so auto had the rest of the time.": False,
        "A worker process died; the run went on without it.": False,
        "HiGHS ruled out a design that holds, so the bound was discarded.": True,
        "The time ran out before the search began.": True,
    }
    result = result_of(renewal(notes=("Traffic was doubled.",)), [(0, 1), (0,)], bound=0.5)
    words = words_of(replace(result, notes=tuple(notes)))
    assert {note: words.count(note) for note in notes} == notes
    assert "Traffic was doubled." in words
    assert not re.search(r"extra|engine\b|method", words)


@pytest.mark.parametrize(
    ("today", "rules", "exposed"),
    [
        ((0, 1), {}, ["AC", "AE"]),
        ((0, 1, 2), {}, ["AE"]),
        ((0, 1, 2, 3, 4, 5), {}, []),
        ((0, 1, 2, 3, 4, 5), {"disjoint": "site"}, ["AE"]),
    ],
)
def test_which_demands_have_no_second_route_today(today, rules, exposed):
    bow_tie = network(["AB", "BC", "AC", "CD", "DE", "CE"], [("AC", 1), ("AE", 1)])
    problem = replace(in_service(bow_tie.with_protection(), *today), **rules)
    assert [problem.pair(d).replace(" - ", "") for d in exposed_today(problem)] == exposed


def test_it_says_when_the_new_bill_buys_protection():
    triangle = network(["AB", "BC", "AC"], [("AB", 1)]).with_protection()

    def words(*today):
        return words_of(result_of(in_service(triangle, *today), [(0,)], [(2, 1)]))

    assert "buys protection that today's lacks: backup routes for 1 demand." in words(0)
    assert "rises from 1 to 3" in words(0)
    assert "all of its traffic goes to backup routes" in words(0)
    assert "protection" not in words(0, 1, 2)
    assert "Keep today's network as it is: the monthly bill stays at 3." in words(0, 1, 2)


def test_references_terms_ports_and_a_carriers_network():
    problem = network(["AV", "BV"], [("AB", 1)], ports=(Port(10, one_off=36),), currency="EUR")
    held = InService("10G", 10, 500, carrier="Old", reference="<CKT-1>", keep=True)
    quote = Quote("10G", 10, 300, carrier="North", term=24)
    links = replace(problem.links[0], existing=(held,)), replace(problem.links[1], quotes=(quote,))
    sites = tuple(Site(site.name, network=site.name == "V") for site in problem.sites)
    result = result_of(replace(problem, sites=sites, links=links), [(0, 1)])
    words = words_of(result)
    for said in (
        "of which ports 20",
        "(ports) 10 20 36 Total 1 1 510 820 36",
        "order B - V 1 x 10G 24 mo 300 10 36",
        "keep A - V 1 x 10G <CKT-1> 500 500 10",
        "[A] on V: 2 sites",
        "among 2 sites and a carrier's network",
    ):
        assert said in words
    names = re.findall(r"<text[^>]*>([^<]*)", write_report(result).split("What changes")[1])
    assert sorted(names) == ["A [A]", "B [A]"]


def test_the_key_leaves_out_a_network_that_no_site_is_on():
    problem = network(["AB", "AV", "BV"], [("AB", 1)])
    sites = tuple(Site(site.name, network=site.name == "V") for site in problem.sites)
    assert " on V" not in words_of(result_of(replace(problem, sites=sites), [(0,)]))


def test_a_network_too_large_for_every_failure_says_so(monkeypatch):
    monkeypatch.setattr(assurance, "_MOST_HOPS", 2)
    assert "too large to try every failure" in words_of(made())
