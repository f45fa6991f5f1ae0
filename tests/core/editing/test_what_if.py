from dataclasses import replace

import pytest
from renewals import BANDED, made, renewal

from trunkline.core import Circuit, InputError, Port, Quote, Settings, Site, Tariff, load, save
from trunkline.core.design import build_design, lease_for
from trunkline.core.editing import edits, what_if
from trunkline.core.editing.differences import differences, setting_differences


def test_forbidding_and_pinning_can_be_taken_back():
    problem = renewal()
    forbidden, pinned = what_if.forbidding(problem, 1), what_if.pinning(problem, 2, 0)
    assert not forbidden.links[1].allowed
    assert lease_for(pinned, pinned.links[2], 0).capacity == 1
    assert what_if.forbidding(forbidden, 1) == what_if.pinning(pinned, 2, 1) == problem
    assert what_if.forbidding(pinned, 2).links[2].min_capacity == 0
    kept = what_if.keeping(problem, 2, problem.links[2].existing[0])
    assert lease_for(kept, kept.links[2], 0).capacity == 2


def test_a_link_with_nothing_on_offer_cannot_be_pinned(thesis7):
    with pytest.raises(InputError, match="no circuit is offered on 1 - 2"):
        what_if.pinning(thesis7.with_tariff(Tariff("none", ())), 0, 0)


def test_a_list_price_changes_on_one_link_alone():
    problem = renewal()
    _, listed = what_if.priced_on(problem, 0)
    cheaper = what_if.repricing(problem, 0, listed, 400)
    lease = lease_for(cheaper, cheaper.links[0], 14)
    assert (lease.monthly, lease.one_off) == (500 + 400, 600)
    assert cheaper.links[1:] == problem.links[1:]


def test_repricing_keeps_the_terms_and_the_prices_that_are_not_on_offer():
    problem = replace(renewal(), without_carriers=("North",))
    problem = edits.with_circuit(problem, BANDED, None, Circuit("1G", 1, 80, term=60))
    assert what_if.scaling_prices(problem, 0, 0.5).links[0].quotes[1] == Quote("1G", 1, 40, term=60)
    _, south = what_if.priced_on(problem, 1)
    quotes = what_if.repricing(problem, 1, south, 7).links[1].quotes
    assert [(quote.carrier, quote.monthly) for quote in quotes] == [("North", 300), ("South", 7)]


def test_all_prices_of_a_link_scale_whether_they_mix_or_not(published):
    plan = made()
    halved = what_if.scaling_prices(plan.problem, 1, 0.5)
    assert build_design(halved, plan.design.routes).leases[1].monthly == 450 / 2
    index, lease = next(iter(published.design.leases.items()))
    halved = what_if.scaling_prices(published.problem, index, 0.5)
    assert build_design(halved, published.design.routes).cost == published.cost - lease.cost / 2
    save(halved, "halved.json")
    assert load("halved.json") == halved


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda p: p, []),
        (lambda p: what_if.forbidding(p, 1), ["forbid B - C"]),
        (lambda p: what_if.pinning(what_if.pinning(p, 1, 0), 2, 0), ["pin 2 links"]),
        (lambda p: what_if.scaling_prices(p, 1, 2), ["reprice B - C"]),
        (lambda p: replace(p.scaled(1.2), max_utilisation=0.8), ["traffic x 1.2", "cap 80 %"]),
        (lambda p: replace(p.with_protection(), backup="shared"), ["shared backups"]),
        (lambda p: edits.without_sites(p, {0}), ["remove A"]),
        (lambda p: edits.with_new_site(p, Site("D"), 0, 5), ["add D"]),
        (lambda p: replace(p, carriers="separate"), ["carriers: separate"]),
        (lambda p: replace(p, only_carriers=("North",)), ["only North"]),
        (
            lambda p: replace(p, ports=(Port(5),), cancel_share=0.5),
            ["port prices", "cancel share 50 %"],
        ),
        (lambda p: edits.with_site(p, 1, Site("B", network=True)), ["network at B"]),
        (lambda p: edits.without_links(p, {0, 1}), ["remove 2 links"]),
        (lambda p: edits.without_demands(p, {0}), ["drop traffic of A - C"]),
    ],
)
def test_differences_are_told_in_a_few_words(change, words):
    assert differences(renewal(), change(renewal())) == words


def test_settings_are_told_too():
    changed = Settings(method="classic", routes=8, time_limit=2.0)
    assert setting_differences(Settings(), changed) == ["classic", "2 s", "8 routes"]
