import json
from dataclasses import replace

import pytest
from problems import network
from renewals import renewal, result_of

from trunkline.core import InputError, Quote, Tariff, bill, compare, load, load_result, save, verify
from trunkline.core.analysis.variants import answers_of, best_start
from trunkline.core.study.answers import file_names, reading_notes, verdict
from trunkline.core.study.questions import of_carriers, of_closing, of_terms

pytestmark = pytest.mark.usefixtures("short_rounds")

QUICK = {"budget": 1, "engine": "python", "workers": 1, "iteration_limit": 3}
DIRECT, BY_B = [(2,)], [(0, 1)]


def bids(**limits):
    """A to C: by B with North for 300, or directly with South for 500, or for 200 on 60 months."""
    problem = network(["AB", "BC", "AC"], [("AC", 4, limits)], Tariff("none", ()), term_months=12)
    quotes = (
        (Quote("10G", 10, 100, one_off=1200, carrier="North"),),
        (Quote("10G", 10, 100, carrier="North"),),
        (Quote("10G", 10, 500, carrier="South"), Quote("10G", 10, 200, carrier="South", term=60)),
    )
    links = (replace(link, quotes=own) for link, own in zip(problem.links, quotes, strict=True))
    return replace(problem, links=tuple(links))


def costs(answers):
    return {answer.name: answer.result and answer.result.cost for answer in answers}


def test_each_carrier_alone_and_without_it():
    answers = compare(bids(), by="carrier", **QUICK)
    assert costs(answers) == {
        "all carriers": 300,
        "only North": 300,
        "only South": 500,
        "without North": 500,
        "without South": 300,
    }
    assert [answer.difference for answer in answers] == [None, 0, 200, 200, 0]


def test_a_variant_with_no_design_says_why_and_the_rest_go_on():
    _, only, without = compare(bids(max_hops=1), by="carrier", of="north", **QUICK)
    assert (only.result, only.difference, without.result.cost) == (None, None, 500)
    assert only.reason.startswith("No design exists")


def test_each_term_that_is_quoted():
    answers = compare(bids(), by="term", **QUICK)
    assert costs(answers) == {"12 months": 300, "60 months": 200}
    assert "13200 (12 months), 12000 (60 months)" in reading_notes(of_terms(bids()), answers)[-1]


def test_closing_keeps_todays_bill_and_counts_the_fees():
    kept, closed = compare(renewal(), close="c", move_to="b", **QUICK)
    assert bill(kept.result).today == bill(closed.result).today == 1400
    assert closed.result.cost == 500 + 1200 / 12
    assert "still paid for: 1 circuit" in of_closing(renewal(), 0, 1).notes[-1]


def test_a_wider_choice_takes_a_narrower_ones_design_and_gives_it_its_bound():
    every, only, _ = variants = of_carriers(bids(), ["North"]).variants
    outcomes = {
        every.name: result_of(every.problem, DIRECT, bound=0.5),
        only.name: result_of(only.problem, BY_B, bound=0.1),
    }
    wide, narrow, unsolved = answers_of(variants, outcomes)
    assert (wide.result.cost, wide.result.design.routes) == (300, ((0, 1),))
    assert wide.result.lower_bound == narrow.result.lower_bound == 250
    assert (unsolved.result, unsolved.reason) == (None, "Not solved")
    assert best_start(every.problem, list(outcomes.values())) is outcomes[only.name]


def test_a_design_that_a_search_missed_is_taken_from_another_answer():
    every, only, _ = variants = of_carriers(bids(), ["North"]).variants
    outcomes = {every.name: "No design was found", only.name: result_of(only.problem, BY_B)}
    found = answers_of(variants, outcomes)[0].result
    assert (found.problem, found.cost, found.lower_bound) == (every.problem, 300, 0)


@pytest.mark.parametrize(("bound", "words"), [(0.5, "within the gaps"), (0.7, "At least 50 of")])
def test_a_difference_is_proved_only_beyond_the_gaps(bound, words):
    every, only, _ = variants = of_carriers(bids(), ["South"]).variants
    outcomes = {
        every.name: result_of(every.problem, BY_B),
        only.name: result_of(only.problem, DIRECT, bound=bound),
    }
    first, other, _ = answers_of(variants, outcomes)
    assert "costs 200 a month more than 'all carriers'" in verdict(other, first)
    assert words in verdict(other, first)


def test_no_bound_is_carried_where_fewer_quotes_make_a_link_faster():
    problem = network(["AB"], [("AB", 1, {"max_latency": 5})], Tariff("none", ()))
    slow, fast = (Quote("1G", 1, 9, carrier=name, latency=ms) for name, ms in (("S", 9), ("F", 1)))
    problem = replace(problem, links=(replace(problem.links[0], quotes=(slow, fast)),))
    question = of_carriers(problem)
    wider = {variant.name: variant.wider for variant in question.variants}
    assert (wider["only F"], wider["only S"]) == (("without S",), ("all carriers", "without F"))
    assert "latency limit" in question.notes[-1]


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({}, "ask one question"),
        ({"by": "term", "close": "A"}, "ask one question"),
        ({"by": "speed"}, "not by 'speed'"),
        ({"by": "carrier", "of": ["West"]}, "those who have are North, South"),
        ({"by": "term", "of": ["long"]}, "a number of months"),
        ({"by": "term", "of": [0]}, "above 0"),
        ({"by": "term", "of": [12]}, "12 months already"),
        ({"by": "term", "move_to": "B"}, "only from a site that is to close"),
        ({"close": "A", "of": [12]}, "no place in closing"),
        ({"close": "Z"}, "unknown site 'Z'"),
        ({"by": "term", "method": "classic"}, "use auto or exact"),
    ],
)
def test_questions_that_are_refused(question, words):
    with pytest.raises(InputError, match=words):
        compare(bids(), **question)


def test_no_two_answers_share_a_file():
    assert file_names(["only A&B", "../x"]) == ["only-a-b.json", "x.json"]
    assert file_names(["only A&B", "only A/B"]) == ["1-only-a-b.json", "2-only-a-b.json"]


def test_the_command_prints_a_table_or_json_and_saves_each_result(command):
    save(bids(max_hops=1), "bids.json")
    asked = (
        "compare",
        "bids.json",
        "--by",
        "carrier",
        "--of",
        "North",
        "--budget",
        1,
        "--workers",
        1,
    )
    status, out, _ = command(*asked, "--engine", "python")
    assert status == 0
    assert "monthly bill  one-off  cost, with one-off charges spread" in out
    assert "only North: No design exists" in out
    _, out, _ = command(*asked, "--engine", "python", "--json", "-o", "answers")
    every, only, without = json.loads(out)["answers"]
    assert (every["cost"], only["status"], without["bill"]["monthly"]) == (500, "none", 500)
    assert load_result("answers/without-north.json").problem.without_carriers == ("North",)
    assert verify(load("bids.json"), "answers/all-carriers.json") == 500
