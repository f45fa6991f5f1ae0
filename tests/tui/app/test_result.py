from dataclasses import replace

from driving import press, see
from problems import network
from renewals import made, result_of, split_result

from trunkline.core import Quote
from trunkline.tui.app.application import TrunklineApp


async def test_the_answer_leads_and_a_what_if_says_what_it_cost():
    app = TrunklineApp(made())
    async with app.run_test() as pilot:
        await see(pilot, "New monthly bill", "800 EUR", "1,400", "4.0 months", "North")
        await see(pilot, "Order list, EUR a month", "Cost, with one-off charges spread: 1,000 EUR")
        await press(pilot, "end", "up", "k")
        await see(pilot, "Pin A - C, against run 1: monthly bill +", "1 link changed")
        assert app.workspace.problem.links[2].existing[0].keep
        await press(pilot, "n", *"safe", "enter", "enter", "right", "end", "$", *"-10%", "enter")
        await see(pilot, "Reprice B - C, against run 1: monthly bill -30 EUR", "safe")
        await press(pilot, "u")
        assert "Against" not in await see(pilot, "run 1", "800 EUR")
        assert app.workspace.problem == made().problem


async def test_a_what_if_without_a_design_is_taken_back():
    result = result_of(network(["AB"], [("AB", 5)]), [(0,)])
    app = TrunklineApp(result)
    async with app.run_test(notifications=True) as pilot:
        await press(pilot, "d")
        await see(pilot, "Choose a link first")
        await press(pilot, "down", "d")
        await see(pilot, "No design exists")
        await press(pilot, "escape")
        await see(pilot, "taken back")
        assert app.workspace.problem == result.problem


async def test_a_link_that_is_not_leased_says_its_worth_and_is_taken_at_that_price():
    problem = replace(network([("AB", 2), ("BC", 3), ("AC", 20)], [("AC", 5)]), currency="EUR")
    app = TrunklineApp(result_of(problem, [(0, 1)]))
    async with app.run_test() as pilot:
        await press(pilot, "left", "left", "down")
        await see(pilot, "Worth having below about 4.99 EUR a month for 1 x S: 75 % off")
        await press(pilot, "enter", "enter")
        await see(pilot, "reprice A - C", "3 links changed")
        assert list(app.screen.result.design.leases) == [2]


async def test_a_map_that_has_no_room_beside_the_table_goes_beside_the_details():
    sites = [letter * 30 for letter in "ABC"]
    problem = network(["AB", "BC"], [("AC", 5)])
    named = tuple(replace(s, name=name) for s, name in zip(problem.sites, sites, strict=True))
    app = TrunklineApp(result_of(replace(problem, sites=named), [(0, 1)]))
    async with app.run_test(size=(190, 40)) as pilot:
        await press(pilot, "right", "down")
        await see(pilot, " > ".join(sites), "** route")
        table, details, view = (
            app.screen.query_one(s).region for s in ("#rows", "#details", "MapView")
        )
        assert (table.width, view.offset) == (190, details.top_right)


async def test_the_parts_of_a_split_demand():
    async with TrunklineApp(split_result()).run_test(size=(120, 24)) as pilot:
        await press(pilot, "right", "down", "down")
        await see(pilot, "A > B > C", "17 %", "in 2 parts", "other part")


async def test_a_what_if_gives_the_bill_and_the_cost_apart():
    """Going round spares 1,200 to install, and adds 180 a month: 80 a month over a year."""
    quotes = (Quote("S", 10, 100, one_off=1200), Quote("S", 10, 140), Quote("S", 10, 140))
    problem = network(["AB", "AC", "BC"], [("AB", 5)])
    links = (replace(k, quotes=(q,)) for k, q in zip(problem.links, quotes, strict=True))
    problem = replace(
        problem, links=tuple(links), currency="EUR", traffic_unit="Gbit/s", term_months=12
    )
    async with TrunklineApp(result_of(problem, [(0,)])).run_test(size=(120, 30)) as pilot:
        await press(pilot, "right", "down")
        await see(pilot, "Links, Gbit/s and EUR a month", "1 demand, Gbit/s")
        await press(pilot, "d")
        await see(
            pilot,
            "monthly bill +180 EUR; one-off -1,200; cost, with one-off charges spread, +80 EUR",
        )
        await press(pilot, "i")
        await see(pilot, "About this result", "Lower bound")
