"""Carriers' quotes, as they write them."""

import openpyxl
import pytest
from carriers_sheets import asked, opened, quoted, sheet
from openpyxl.styles import Font
from three_sites import folder, said

from trunkline.core import InputError, load
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.reading import read_draft
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.problem_in import Draft
from trunkline.core.formats.tables.shapes.understood import understood

TRAFFIC = "from,to,Gbps\nAsh,Elm,4\n"
BY_TERM = "10G 240 /12; 10G 200 /36"
BY_SPEED = "1G 90; 10G 200"
BY_CARRIER = "10G 200 North; 10G 260 South"

ACROSS = [
    ("@,Speed,MRC 12 mo,MRC 36 mo|*,10G,240,200", BY_TERM),
    ("@,Speed,1 Year,3 Years|*,10G,240,200", BY_TERM),
    ("@,Speed,12M MRC,36M MRC|*,10G,240,200", BY_TERM),
    ("@,Speed,mrc_12,mrc_36|*,10G,240,200", BY_TERM),
    ("@,Speed,MRC12,MRC36|*,10G,240,200", BY_TERM),
    ("@,Speed,T12 MRC,T36 MRC|*,10G,240,200", BY_TERM),
    ("@,Speed,North monthly charge,South monthly charge|*,10G,200,260", BY_CARRIER),
    ("@,Speed,North,South|*,10G,200,No bid", "10G 200 North"),
    ("@,Speed,12,36|*,10G,240,200", BY_TERM),
    ("@,Speed,MRC (12),MRC (36)|*,10G,240,200", BY_TERM),
    ("@,Speed,Monthly (12-month term),Monthly (36-month term)|*,10G,240,200", BY_TERM),
    ("@,Speed,One year annual rental,Three year annual rental|*,10G,2880,2400", BY_TERM),
    ("@,Speed,1yr MRC,1yr NRC,3yr MRC,3yr NRC|*,10G,240,9,200,", "10G 240 +9 /12; 10G 200 /36"),
    ("@,Speed,MRC,NRC 1 yr,NRC 3 yr|*,10G,200,9,Waived", "10G 200 +9 /12; 10G 200 /36"),
    ("@,Speed,MRC 1Y,MRC 3Y,Cross connect MRC|*,10G,230,,10", "10G 240 /12"),
    ("@,Speed,MRC month to month,MRC 36 mo|*,10G,300,200", "10G 300; 10G 200 /36"),
    (",,,12 months,,36 months,|@,Speed,MRC,NRC,MRC,NRC|*,10G,240,0,200,0", BY_TERM),
    ("@,Speed,12 months,,36 months,|,,,MRC,NRC,MRC,NRC|*,10G,240,0,200,0", BY_TERM),
    ("@,Speed,Monthly price,|,,,1 year,3 years|*,10G,240,200", BY_TERM),
    ("@,1G,10G|*,90,200", BY_SPEED),
    ("@,1 Gbps MRC,10 Gbps MRC|*,90,200", BY_SPEED),
    ("@,Price 1000Mbit/s (EUR),Price 10GE (EUR)|*,90,200", BY_SPEED),
    ("@,1GbE,10GbE|*,90,200", BY_SPEED),
    ("@,GigE,10 GigE|*,90,200", BY_SPEED),
    ("@,100M,1G Ethernet,10G Wave|*,-,90,200", BY_SPEED),
    ("@,1G MRC,1G NRC,10G MRC,10G NRC|*,90,5,200,9", "1G 90 +5; 10G 200 +9"),
    ("@,1G 12m,1G 36m,10G 12m|*,99,90,240", "1G 99 /12; 1G 90 /36; 10G 240 /12"),
    (",,1G,,10G,|@,MRC,NRC,MRC,NRC|*,90,0,200,0", BY_SPEED),
    ("@,Speed,North MRC,South MRC|*,10G,200,260", BY_CARRIER),
    ("@,Speed,MRC (North),MRC (South)|*,10G,200,260", BY_CARRIER),
    ("@,Speed,Price - North,Price - South|*,10G,200,260", BY_CARRIER),
    ("@,Speed,North,South|*,10G,200,260", BY_CARRIER),
    ("@,Speed,North annual,South monthly|*,10G,2400,260", BY_CARRIER),
    ("@,Speed,Carrier A MRC,Carrier B MRC|*,10G,2,3", "10G 2 Carrier A; 10G 3 Carrier B"),
    ("@,Speed,AT&T MRC,AT&T NRC,BT MRC,BT NRC|*,10G,2,7,3,8", "10G 2 +7 AT&T; 10G 3 +8 BT"),
    (",,,North,,South,|@,Speed,MRC,NRC,MRC,NRC|*,10G,200,0,260,0", BY_CARRIER),
    (",,,MRC,,NRC,|@,Speed,1 year,3 years,1 year,3 years|*,10G,240,200,0,0", BY_TERM),
    (
        ",,,North,,South,|@,Speed,12 months,36 months,12 months,36 months|*,1G,4,3,6,5",
        "1G 4 /12 North; 1G 3 /36 North; 1G 6 /12 South; 1G 5 /36 South",
    ),
]
GIVEN_ONCE = [
    ("@,Speed,Term,MRC|*,10G,12,240|,,,36,200", BY_TERM),
    ("@,Speed,Term,MRC|*,10G,1 year,240|*,,3 Yr,200", BY_TERM),
    ("@,Speed,Contract length (years),MRC|*,10G,1,240|*,10G,3,200", BY_TERM),
    ("@,Speed,Commitment,MRC|*,10G,12M,240|*,10G,Three years,200", BY_TERM),
    ("@,Speed,MRC|12 month term|*,10G,240|36 month term|*,10G,200", BY_TERM),
    ("1 year|@,Speed,MRC|*,10G,240||3 years|@,Speed,MRC|*,10G,200", BY_TERM),
    ("Prices for a 60 month term|@,Speed,MRC|*,10G,200", "10G 200 /60"),
    ("@,Speed,MRC|*,10G,200|Note: prices are for a 5 year contract", "10G 200 /60"),
    ("Delivery within 3 months|@,Speed,MRC|*,10G,200", "10G 200"),
    ("@,Speed,MRC|*,1G,90|,,10G,200", BY_SPEED),
    ("@,Speed,Years,MRC|*,10G,1,240|*,10G,3,200", BY_TERM),
    ("@,Speed,Contract,MRC|*,10G,12,240|*,10G,36,200", BY_TERM),
    ("@,Product,Speed,MRC|*,Wave 1 year,10G,240|*,Wave 3 year,10G,200", BY_TERM),
    ("@,Product,MRC|*,1Gbps Ethernet,90|*,Wave 10G,200", BY_SPEED),
    ("@,Speed,MRC|*,1 GB,90|*,10GBASE-LR,200", BY_SPEED),
    ("@,Speed,Term,MRC|*,10G,12,240|ditto,ditto,ditto,36,200", BY_TERM),
    ("@,Speed,MRC,Initial Period|*,10G,200,60", "10G 200 /60"),
    ("@,Speed,MRC,Agreement length|*,10G,200,60", "10G 200 /60"),
    ("@,Speed,MRC|*,10G,200||Every price assumes a five-year term.", "10G 200 /60"),
    ("Carrier: North|@,Speed,MRC|*,10G,200||Carrier: South|*,10G,260", BY_CARRIER),
    ("@,Access bandwidth,Port bandwidth,MRC|*,10G,1G,90", "1G 90"),
    ("@,Bearer,Bandwidth,MRC|*,10G,1G,90|*,10G,10G,200", BY_SPEED),
    ("@,Port,CIR (Mbps),MRC|*,10G,1000,90|*,10G,10000,200", BY_SPEED),
]
CHARGES = [
    ("@,Speed,Port MRC,Access MRC|*,10G,150,50", "10G 200"),
    ("@,Speed,A-end access MRC,Z-end access MRC,Core MRC|*,10G,25,25,150", "10G 200"),
    ("@,Speed,MRC,Cross-connect MRC,Router rental|*,10G,150,30,20", "10G 200"),
    ("@,Speed,Port MRC,Access MRC,Total MRC|*,10G,150,50,200", "10G 200"),
    ("@,Speed,Port MRC,Access MRC,MRC|*,10G,150,50,200", "10G 200"),
    ("@,Speed,MRC,Annual maintenance|*,10G,150,600", "10G 200"),
    ("@,Speed,MRC,Access charge (each end)|*,10G,150,25", "10G 200"),
    ("@,Speed,MRC per end,Install per end|*,10G,100,5", "10G 200 +10"),
    ("@,Speed,MRC|*,10G,100 per end", "10G 200"),
    ("@,Speed,MRC,NRC A,NRC Z,ECC,Survey fee|*,10G,200,1,2,3,4", "10G 200 +10"),
    ("@,Speed,MRC,One-time charge,Special build|*,10G,200,4,6", "10G 200 +10"),
    ("@,Speed,MRC,Set-up,Excess construction (£)|*,10G,200,4,6", "10G 200 +10"),
    ("@,Speed,MRC,Minimum charge|*,10G,150,200", "10G 200"),
    ("@,Speed,Qty,Total monthly|*,10G,2,400", "10G 200"),
    ("@,Speed,Qty,Unit MRC,Extended MRC|*,10G,2,200,400", "10G 200"),
    ("@,Speed,MRC,Price per Mbps|*,10G,200,0.02", "10G 200"),
    ("@,Speed,MRC,NRC,Term,TCV|*,10G,200,10,36,7210", "10G 200 +10 /36"),
    ("@,Speed,List MRC,Discount|*,10G,250,20%", "10G 200"),
    ("@,Speed,List price,Discount %,Net price|*,10G,250,20,200", "10G 200"),
    ("@,Speed,MRC,Discount|*,10G,200,0%", "10G 200"),
    ("@,Speed,Rate (monthly)|*,10G,200", "10G 200"),
    ("@,Speed,Charge,Billing cycle|*,10G,1200,Semi-annual", "10G 200"),
    ("@,Speed,Amount,Per|*,10G,600,quarter", "10G 200"),
    ("@,Speed,Rental,Billing|*,10G,600,Quarterly in advance", "10G 200"),
    ("@,Speed,Rental,Billed,NRC|*,10G,2400,Annually,10", "10G 200 +10"),
    ("@,Speed,Rent p.a. (INR crore)|*,10G,0.0012", "10G 1000"),
    ("@,Speed,Monthly (pounds sterling)|*,10G,200", "10G 200"),
    ("@,Speed,MRC|*,10G,Rs. 200", "10G 200"),
    ("@,Speed,MRC,MRC|*,10G,200,200", "10G 200"),
    ("Side A,Side Z,Speed,MRC,NRC|*,10G,€ 200.00,€ -", "10G 200"),
    ("@,Speed,Monthly Charge,Non-Recurring Charge,One-Time Build|*,10G,200,4,6", "10G 200 +10"),
    ("@,Speed,Local Loop MRC,Long Haul MRC|*,10G,50,150", "10G 200"),
    ("@,Speed,MRC incl. local loops|*,10G,200", "10G 200"),
    ("@,Speed,MRC excl. CPE,CPE MRC,MRC with CPE|*,10G,150,50,200", "10G 200"),
    ("@,Speed,MRC ex VAT,MRC inc VAT|*,10G,200,240", "10G 200"),
    ("@,Speed,Old MRC,New MRC|*,10G,100,200", "10G 200"),
    ("@,Speed,MRC,Term,1 year total|*,10G,200,12,2400", "10G 200 /12"),
    ("@,Speed,MRC,Discounted MRC,List NRC,Net NRC|*,10G,250,200,90,10", "10G 200 +10"),
    ("@,Speed,MRC,Survey,Construction|*,10G,200,No,Not needed", "10G 200"),
    ("@,Speed,MRC,Setup (weeks)|*,10G,200,6", "10G 200"),
    ("@,Speed,QRC (both ends)|*,10G,600|Subtotal North,,,600", "10G 200"),
    ("@,Speed,IRU fee,Annual O&M|*,10G,9000,2400", "10G 200 +9000"),
    ("@,Speed,Item,Price|*,10G,Port,150|*,10G,Access,50|*,1G,Port,90", "10G 200; 1G 90"),
    ("@,Speed,Type,Annual price|*,10G,Port,1800|*,10G,Access,600", "10G 200"),
    ("@,Speed,Charge type,Amount|*,10G,NRC,10|*,10G,MRC,200", "10G 200 +10"),
    ("Quote line,@,Speed,Charge,Amount|1,*,10G,Monthly,200|2,*,10G,One-off,10", "10G 200 +10"),
    ("@,Speed,Units,Total MRC|*,10G,2,400", "10G 200"),
    ("@,Speed,Price,Frequency|*,1G,270,Q|*,10G,200,M", BY_SPEED),
    ("@,Speed,MRC|*,1G,£90 + VAT|*,10G,200.-", BY_SPEED),
    ("@,Speed,Price|*,10G,2400||Prices are per annum.", "10G 200"),
    ("Sterling Networks price list|@,Speed,MRC,NRC (EUR)|*,10G,200,0", "10G 200"),
    ("Prices are per end|@,Speed,MRC|*,10G,100", "10G 200"),
    ("@,Speed,Price|*,10G,200|Prices are subject to an annual increase.", "10G 200"),
    ("Prices exclude VAT at 20%|@,Speed,MRC|*,10G,200|Total monthly: £200", "10G 200"),
    ("Route,Speed,MRC|Ash - Elm,1G,90|Ash to Elm,10G,200", BY_SPEED),
    ("Site,Remote site,Speed,MRC|*,10G,200", "10G 200"),
]
NO_BIDS = [
    (f"@,Speed,MRC,NRC|*,10G,{rent},{once}|*,10G,200,", "10G 200")
    for rent, once in [
        *((rent, "") for rent in ("No Bid", "N/A", "n/b", "POA", "ICB", "-", "?", "$0.00", "$ -")),
        *((rent, 5) for rent in ("Not available", "Unable to quote", "TBD", "")),
        (100, "Subject to survey"),
    ]
]
STANDING = [
    ("@,Speed,MRC,Status|*,10G,100,Withdrawn|*,10G,200,Firm", "10G 200"),
    ("@,Speed,MRC,Serviceable?|*,10G,100,N|*,10G,200,Y", "10G 200"),
    ("@,Speed,MRC,Valid until|*,10G,100,30 Nov 2026|*,10G,200,31-Mar-27", "10G 200"),
    ("@,Speed,MRC,Quote expiry|*,10G,100,11/30/2026|*,10G,200,03/01/2027", "10G 200"),
    (
        "@,Speed,MRC,Effective|*,10G,100,2025-01-01|*,10G,200,2026-01-01|*,10G,9,2028-01-01",
        "10G 200",
    ),
    ("@,Speed,MRC,Quote date|*,10G,200,2026-11-01|*,10G,100,2026-02-01", "10G 200"),
    ("@,Speed,MRC,Quote date|*,10G,200,01/02/2026", "10G 200"),
    ("@,Speed,MRC,Last updated|*,10G,200,2026-11-01|*,10G,100,2026-02-01", "10G 200"),
    ("@,Speed,MRC,Version|*,1G,90,v1|*,10G,100,v9|*,10G,200,v10", BY_SPEED),
    ("@,Speed,MRC,Round|*,10G,200,BAFO|*,10G,100,Initial", "10G 200"),
    ("@,Speed,MRC,Superseded by|*,10G,100,Q2|*,10G,200,", "10G 200"),
    ("@,Speed,MRC,Bid (Y/N)|*,10G,100,N|*,10G,200,Y", "10G 200"),
    ("@,Speed,MRC,No bid|*,10G,100,X|*,10G,200,", "10G 200"),
    ("@,Speed,MRC,Term,Renewal term,Quote validity|*,10G,200,36,12,3 months", "10G 200 /36"),
    ("@,Speed,MRC,Can serve?|*,10G,100,No|*,10G,200,Yes", "10G 200"),
    ("@,Speed,MRC,Response|*,10G,100,Decline|*,10G,200,Quoted", "10G 200"),
]


@pytest.mark.parametrize(("text", "quotes"), ACROSS + GIVEN_ONCE + CHARGES + NO_BIDS + STANDING)
def test_a_sheet_gives_its_quotes(text, quotes):
    assert quoted(opened({"quotes": sheet(text)})) == quotes


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Uplift B", "$400"),
        ("Zuschlag", "40 EUR"),
        ("Odd fee", "40"),
        ("Odd MRC", "40"),
        ("Local loop", "40"),
        ("Price", "250"),
        ("Total", "7200"),
        ("TCV", "9999"),
        ("Current MRC", "250"),
        ("Year 2 MRC", "250"),
        ("VAT", "40"),
        ("Other", "40"),
        ("Equipment cost", "1500"),
        ("Usable Mbps", "200"),
        ("Bindung", "60"),
        ("Discount", "10%"),
        ("Rabatt", "10%"),
        ("Annual increase", "3%"),
        ("Free months", "3"),
        ("Status", "Amber"),
        ("Bindung", "60 months"),
        ("Notes", "needs a 5 year contract"),
        ("Notes", "plus £9000 for the dig"),
        ("Notes", "excludes construction"),
        ("Notes", "CIR 1G"),
        ("Payment terms", "Quarterly in advance"),
        ("Billing frequency", "Quarterly"),
        ("Billing frequency", "3"),
        ("Guaranteed", "1G"),
        ("Gültig bis", "2020-01-01"),
        ("Valid until", "2020-01-01"),
        ("Charge type", "NRC"),
        ("", "$400"),
        ("Fibre extension", "36000"),
        ("X-Connect", "25"),
        ("Construction required", "Yes"),
        ("Expedited install", "900"),
        ("Months covered", "3"),
        ("Install (months)", "2"),
        ("MRC with protection", "300"),
        ("Managed MRC", "300"),
        ("Notes", "build cost about 36k"),
        ("SKU", "EPL-10G-60M"),
    ],
)
def test_a_column_that_could_change_the_answer_is_asked_about(heading, cell):
    tables = {"quotes": sheet(f"@,Speed,MRC,{heading}|*,10G,200,{cell}")}
    assert "--ignore" in asked(tables)
    problem = opened(tables, ignore=[f"quotes.{heading or 5}"])
    assert quoted(problem) == "10G 200"
    assert "left out by --ignore" in said(problem)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Quote no.", "1234"),
        ("Quote ID", "Q-77"),
        ("Quote #", "12340"),
        ("#", "10"),
        ("Install interval", "45"),
        ("Store", "120"),
        ("A-end postcode", "LS1 4AP"),
        ("Zip", "10001"),
        ("State", "NY"),
        ("Lead time", "30"),
        ("Lead time", "on request"),
        ("Install lead time (days)", "60"),
        ("Delivery date", "2027-03-01"),
        ("Cost centre", "4711"),
        ("SLA", "99.95%"),
        ("Interface", "10GBASE-LR"),
        ("Connection type", "Fibre"),
        ("Payment terms", "30 days"),
        ("On-net", "Yes"),
        ("MTU", "9000"),
        ("Notes", "via the northern route"),
        ("Account manager", "Sales desk 4"),
    ],
)
def test_a_harmless_column_passes_with_a_note(heading, cell):
    problem = opened({"quotes": sheet(f"@,Speed,MRC,{heading}|*,10G,200,{cell}")})
    assert quoted(problem) == "10G 200"
    assert f"columns not used: {heading}" in said(problem)


@pytest.mark.parametrize(
    ("heading", "cell", "days"),
    [
        ("lead_time", "3", 91.25),
        ("Lead time", "3 months", 91.25),
        ("Lead time", "6-8 weeks", 56),
        ("Lead time", "approx. 45 working days from order", 63),
        ("Lead time (days)", "60", 60),
        ("Lead time (working days)", "20", 28),
        ("Delivery time (weeks)", "2 months", 60.83),
    ],
)
def test_a_lead_time_is_read_in_months(heading, cell, days):
    other = "" if heading == "lead_time" else "TBC"
    problem = opened({"quotes": sheet(f"@,Speed,MRC,{heading}|*,10G,200,{cell}|*,1G,90,{other}")})
    lead_times = [quote.lead_time for link in problem.links for quote in link.quotes]
    assert lead_times == [pytest.approx(days * 12 / 365, rel=1e-3), None]
    assert ("such as 'TBC', is left out" in said(problem)) == bool(other)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("@,Speed,12 months,36 months|*,10G,2880,7200", "or the whole term"),
        ("@,Speed,Price for 12 months|*,10G,2400", "or the whole term"),
        ("@,Speed,Term,Total cost|*,10G,36,7200", "or the whole term"),
        ("@,Speed,Item,Price|*,10G,Port,150|*,1G,Access,50", "'Item' gives the parts"),
        ("@,Speed,Item,Qty,Price|*,1G,Port,2,9|*,1G,Access,1,5", "'Item' gives the parts"),
        ("@,Speed,Item,Price,Per|*,1G,Port,9,month|*,1G,Access,5,year", "'Item' gives the parts"),
        ("@,Speed,Item,Price|*,10G,Port,150|*,10G,Odd,50", "'Item' gives the parts"),
        ("@,Speed,Type,MRC|*,10G,Monthly,150|*,10G,Install,50", "'Type' gives the parts"),
        ("@,Speed,Metro MRC,Regional MRC|*,10G,150,200", "--column quotes.monthly="),
        ("@,Speed,Original MRC,Revised MRC|*,10G,150,200", "--column quotes.monthly="),
        ("@,Speed,MRC,NRC,Installation|*,10G,200,9,9", "may repeat it or add to it"),
        ("@,Speed,MRC (EUR),NRC,Curr.|*,10G,200,9,GBP", "EUR and GBP"),
        ("@,Speed,MRC,NRC,Net NRC|*,10G,200,90,10|*,1G,90,90,", "'Net NRC' comes to 10"),
        ("@,Speed,Estimate,North,South|*,10G,150,200,260", "'Estimate' speaks of money"),
        ("@,Speed,Access MRC,Access MRC|*,10G,100,100", "stands twice"),
        ("@,Speed,Term,12 month MRC|*,10G,60,200", "a shorter term"),
        ("@,Speed,MRC,Volume|*,10G,200,low|*,10G,100,high", "when each price holds"),
        ("Charges are invoiced quarterly|@,Speed,Price|*,10G,600", "its billing period"),
        ("All prices in US dollars|@,Speed,MRC,NRC (EUR)|*,10G,2,3", "EUR and USD"),
        ("@,Speed,MRC|*,10G (60 months),200", "row 2: capacity"),
        ("@,Speed,Term,MRC|*,10G,3,200", "quotes.term=years"),
        ("@,Speed,MRC,NRC|*,10G,0,900", "row 2: a monthly price of 0"),
        ("@,Speed,MRC,Valid to|*,10G,9,01/02/2027", "quotes.valid_until=dmy"),
        ("@,Speed,Monthly,Annual|*,10G,200,2000", "'Annual' comes to 166.67 in row 2"),
        ("@,Speed,Odd charge,Even charge|*,10G,200,100", "--column quotes.monthly="),
        ("@,Speed,MRC 1G,MRC 10G|*,10G,90,200", "--column quotes.monthly="),
        ("@,Speed,MRC|*,10G,200|10% discount on these|*,1G,90", "row 3: '10% discount"),
        ("@,MRC 1G,MRC 10G|*,90,200|Ash,Oak,9,2oo", "row 3: MRC 10G '2oo'"),
        ("@,Speed,MRC|*,10000,200", "too large to be in Gbit/s"),
        ("@,Speed,MRC (EUR),NRC (Swiss francs)|*,10G,2,3", "CHF and EUR"),
        ("Site,Hub,Speed,MRC|*,10G,200", "'Hub' names other sites"),
    ],
)
def test_what_is_in_doubt_is_refused(text, words):
    assert words in asked({"quotes": sheet(text)})


def test_the_choices_that_a_refusal_offers_work():
    tables = {"quotes": sheet("@,Speed,MRC,Odd,Discount,Valid to|*,10G,200,50,20%,01/02/2027")}
    columns = {"quotes.monthly": "MRC+Odd", "quotes.discount": "Discount"}
    assert quoted(opened(tables, columns=columns, units={"quotes.valid_until": "dmy"})) == "10G 200"
    assert "did you mean 'Odd'" in asked(tables, ignore=["quotes.Od"])


def test_naming_the_price_settles_its_rivals_but_not_its_parts():
    chosen = {"columns": {"quotes.monthly": "Price"}}
    tables = {"quotes": sheet("@,Speed,MRC,Price|*,10G,250,200")}
    assert quoted(opened(tables, **chosen)) == "10G 200"
    assert "'Tail MRC'" in asked({"quotes": tables["quotes"].replace("MRC", "Tail MRC")}, **chosen)


@pytest.mark.parametrize(("heading", "cell"), [("Latency", "<5 ms"), ("Latency (RTT, ms)", 10)])
def test_latency_is_one_way(heading, cell):
    problem = opened({"quotes": sheet(f'@,Speed,MRC,"{heading}"|*,10G,200,{cell}')})
    assert problem.links[0].quotes[0].latency == 5


PLAIN = sheet("@,Speed,MRC|*,10G,200")


@pytest.mark.parametrize(
    ("name", "quote"),
    [
        ("quotes north", "10G 200 North"),
        ("North_RFP_response_v2", "10G 200 North"),
        ("NorthNet pricing 2027", "10G 200 NorthNet"),
        ("northnet", "10G 200 Northnet"),
        ("North Fibre", "10G 200 North Fibre"),
        ("Carrier 2", "10G 200 Carrier 2"),
        ("North bid 36m", "10G 200 /36 North"),
        ("Quotes 2027", "10G 200"),
    ],
)
def test_a_name_gives_the_carrier(name, quote):
    assert quoted(opened({name: PLAIN})) == quote


def test_each_sheet_has_its_own_headings_units_and_choices():
    tables = {"bid north": PLAIN, "bid south": sheet("Von,Nach,Tempo,Betrag,Extra|*,10000,3120,$9")}
    headings = {"from": "Von", "to": "Nach", "capacity": "Tempo", "monthly": "Betrag"}
    problem = opened(
        tables,
        columns={f"bid south.{name}": heading for name, heading in headings.items()},
        units={"bid south.capacity": "Mbps", "bid south.csv.monthly": "per year"},
        ignore=["bid south.Extra"],
    )
    assert quoted(problem) == BY_CARRIER
    assert "no table or sheet 'nort'" in asked({"north": PLAIN}, units={"nort.monthly": "per year"})


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("quotes old", PLAIN),
        ("quotes (1)", PLAIN),
        ("Sheet2", PLAIN),
        ("Extras", "Term,Discount\n36,10%\n60,20%"),
        ("current WAN", PLAIN),
        ("North expired", PLAIN),
        ("Sundries", "Item,Monthly\nCross connect,150\nRouter,50"),
        ("Conditions", "Item,Value\nContract term,60 months\nBilling,Quarterly"),
        ("Anbieter", "Von,Nach,Tempo,Preis\nAsh,Elm,10G,200"),
        ("North", "Strecke,Speed,MRC\nAsh - Elm,10G,200\nAsh - Oak,1G,300"),
        ("North", "MRC,Ash,Elm\nAsh,,200\nElm,200,"),
        ("North", "Price (EUR),Ash,Elm\nAsh,,200\nElm,200,"),
        ("export", "Circuit ID,Provider,Side A,Side Z,Commit Rate\nN-1,North,Ash,Elm,1000"),
    ],
)
def test_a_sheet_that_looks_like_prices_or_circuits_is_not_passed_over(name, text):
    tables = {"quotes": PLAIN, name: text}
    assert "--ignore" in asked(tables) or "--column" in asked(tables)
    assert quoted(opened(tables, ignore=[f"{name}.csv"])) == "10G 200"


def test_several_sheets_may_be_named_for_one_table():
    problem = opened({"Sheet1": PLAIN, "Sheet2": PLAIN}, tables={"quotes": "Sheet1+Sheet2"})
    assert quoted(problem) == "10G 200; 10G 200"


def test_a_site_that_no_one_bids_for_is_still_known():
    problem = opened({"quotes": sheet("@,Speed,MRC|*,10G,No bid|Ash,Oak,10G,5")})
    assert [site.name for site in problem.sites] == ["Ash", "Oak", "Elm"]


def test_money_in_a_footnote_is_remarked():
    problem = opened({"quotes": PLAIN + "\nNote: add $500 for each move"})
    assert "'Note: add $500 for each move' speaks of money" in said(problem)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (f"{PLAIN}\nInstallation is £900 for each circuit", "row 3"),
        (f"A 10% discount applies\n{PLAIN}", "row 1"),
        (sheet("@,Speed,MRC|Withdrawn|*,10G,200"), "row 2"),
    ],
)
def test_a_remark_that_could_change_the_answer_is_asked_about(text, row):
    assert f"--ignore 'quotes.{row}'" in asked({"quotes": text})
    problem = opened({"quotes": text}, ignore=[f"quotes.{row}"])
    assert quoted(problem) == "10G 200"
    assert f"{row} is left out by --ignore" in said(problem)


def test_a_row_of_prices_cannot_be_ignored():
    assert "no column 'row 2'" in asked({"quotes": PLAIN}, ignore=["quotes.row 2"])


def test_what_is_struck_through_is_no_offer():
    def opened_with_struck(*cells):
        book = openpyxl.Workbook()
        for row in sheet("@,Speed,MRC,NRC|*,10G,100,9|*,1G,90,7").splitlines():
            book.active.append(row.split(","))
        for cell in cells:
            book.active[cell].font = Font(strike=True)
        book.save(f"{folder({'links': None, 'circuits': None, 'demands': TRAFFIC})}/North.xlsx")
        return load("plan")

    assert quoted(opened_with_struck("A2", "D2")) == "1G 90 +7 North"
    with pytest.raises(InputError, match="row 3: '7' is struck through"):
        opened_with_struck("E3")


def test_a_missing_term_is_remarked():
    problem = opened({"quotes": sheet("@,Speed,MRC,Term|*,10G,200,60|*,1G,100,")})
    assert "no term, as in row 3" in said(problem)


def test_two_prices_for_one_circuit_are_remarked():
    problem = opened({"quotes": sheet("@,Speed,MRC|*,10G,200|*,10G,100")})
    assert "rows 2 and 3 price the same circuit" in said(problem)


def test_prices_among_links_are_not_free_capacity():
    assert "--table quotes=links" in asked({"links": PLAIN})


def test_prices_by_site_give_each_carrier_a_network():
    rows = "Ash,North,MPLS,10G,100|Elm,North,MPLS,10G,110|Ash,South,IP-VPN,1G,50|Elm,South,DIA,1G,5"
    problem = opened({"quotes": sheet(f"Location,Supplier,Product,Speed,MRC per site|{rows}")})
    assert [s.name for s in problem.sites if s.network] == ["North network", "South network"]
    assert quoted(problem) == "10G 100 North; 10G 110 North; 1G 50 South"
    assert "1 to the Internet" in said(problem)


def test_a_product_of_several_speeds_is_named_with_each():
    problem = opened({"quotes": sheet("@,Service,Speed,MRC|*,EPL,1G,1|*,EPL,10G,2|*,Wave,10G,3")})
    assert [quote.circuit for quote in problem.links[0].quotes] == ["EPL 1G", "EPL 10G", "Wave"]


def test_the_rows_as_understood_keep_their_numbers():
    opened({"quotes": sheet("@,1G,10G|*,No bid,200")})
    draft = Draft("plan", Reading(ReadOptions()))
    read_draft(draft)
    assert understood(draft.tables["quotes"]) == [
        ("row", "from", "to", "circuit", "capacity", "monthly", "left out"),
        [2, "Ash", "Elm", "10G", 10, 200, ""],
        [2, None, None, None, None, None, "no bid: declined or not yet priced"],
    ]
