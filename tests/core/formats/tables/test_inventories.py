"""The circuits in service, as inventories, invoices and NetBox list them."""

from datetime import date

import pytest
from carriers_sheets import asked, held, opened, quoted, sheet
from three_sites import said

NETBOX_4 = (
    "ID,Circuit ID,Provider,Account,Type,Status,Tenant,Side A,Side Z,Installed,Terminates,"
    "Commit Rate,Description,Comments,Tags,Created,Last updated,Monthly cost"
    "|7,N-1,North,A1,Wave,Active,,*,2023-03-01,2028-03-01,1000000,,,,2023-01-05 10:00,"
    "2026-01-05 10:00,150"
    "|8,N-2,North,A1,Wave,Deprovisioning,,*,,,1000000,,,,2023-01-05 10:00,2026-01-05 10:00,9"
    "|9,N-3,North,A1,Transit,Active,,Ash,North Internet,,,1000000,,,,,,9"
)
NETBOX_2 = (
    "cid,provider,type,status,tenant,install_date,commit_rate,termination_a,termination_z,cf_mrc"
    "|N-1,North,wave,active,,2019-03-01,1000000,*,150|N-2,North,wave,offline,,,1000000,*,9"
)
ROWS = [
    (NETBOX_4, "1G 150 North"),
    (NETBOX_2, "1G 150 North"),
    ("ID,Provider,A Side,Z Side,Commit rate (Kbps),MRC|N-1,North,*,1000000,150", "1G 150 North"),
    ("Circuit ID,Side A,Side Z,Commit Rate,MRC|N-1,*,1 Gbps,150", "1G 150"),
    ("@,Speed,MRC,Service state|*,1G,150,In Service|*,1G,9,Pending disconnect", "1G 150"),
    ("@,Speed,MRC,State|*,1G,150,Live|*,1G,9,Ceased", "1G 150"),
    ("@,Speed,MRC,Status|*,1G,150,|*,1G,,Inactive|*,1G,9,On order", "1G 150"),
    ("@,Speed,MRC,Contract status|*,1G,150,Expired", "1G 150"),
    ("@,Speed,MRC,Peak Mbps,Monthly traffic GB|*,1G,150,400,900", "1G 150"),
    ("@,Speed,MRC,Active?|*,1G,150,TRUE|*,1G,9,FALSE", "1G 150"),
    ("@,Speed,MRC,Decommissioned|*,1G,150,|*,1G,9,x", "1G 150"),
    ("@,Speed,MRC,Cease date|*,1G,150,|*,1G,9,2025-06-30", "1G 150"),
    ("@,Access speed,CIR,MRC|*,10G,1G,150|*,2G,,9", "1G 150; 2G 9"),
    ("@,Port (Mbps),Committed,MRC|*,10000,1000,150", "1G 150"),
    ("@,Bandwidth,Contracted bandwidth,MRC|*,10G,1G,150", "1G 150"),
    ("@,Download (Mbps),Upload (Mbps),MRC|*,5000,1000,150", "1G 150"),
    ("@,Speed,MRC|*,500/100 Mbps,1|*,1G/100M,2|*,500x100M,3", "0.1G 1; 0.1G 2; 0.1G 3"),
    ("@,Speed,MRC|*,500M down / 100M up,1|*,2x10G,2|*,10G x 2,3", "0.1G 1; 20G 2; 20G 3"),
    ("@,Speed,Circuits,Total monthly cost|*,1G,2,300", "1G 150 x2"),
    ("@,Speed,Qty,MRC,Total|*,1G,2,150,300", "1G 150 x2"),
    ("@,Speed,Current MRC,NRC,Install date|*,1G,150,900,01/02/2020", "1G 150"),
    ("Service ID,@,Speed,Billing period,Amount|N,*,1G,Nov-26,150|N,*,2G,Oct-26,9", "1G 150"),
    ("@,Speed,Invoice date,Charge|*,1G,15/10/2026,9|*,1G,15/11/2026,150", "1G 150"),
    ("@,Speed,Month,MRC|*,1G,2026-10,9|*,1G,2026-11,8|*,1G,2026-11,7", "1G 8; 1G 7"),
    ("Circuit ID,End,Location,Speed,MRC|N,A,Ash,10G,150|N,B,Elm,1G,", "1G 150"),
    ("Circuit ID,Site,Speed,MRC|N,Ash,1G,150|N,Elm,1G,150|M,Ash,1G,9", "1G 150"),
    (
        "circuit,term_side,site,port_speed,xconnect_id,mrc|N,A,Ash,1000000,,150|N,Z,Elm,1000000,,",
        "1G 150",
    ),
    ("Circuit ID,@,Speed,Nov 2026,Dec 2026,Oct 2026|N,*,1G,9,150,8", "1G 150"),
    (
        "Month,Circuit ID,@,Speed,Item,Amount|2026-10,N,*,1G,Port,9|2026-10,N,*,1G,Install,900"
        "|2026-11,N,*,1G,Port,100|2026-11,N,*,1G,Access,50|2026-11,N,*,1G,Install,900",
        "1G 150",
    ),
    ("@,Speed,Period from,Period to,Amount|*,1G,2026-10-01,2026-10-31,150", "1G 150"),
    ("@,Bandwidth,Port rate,MRC,Months left|*,1G,10G,150,-4", "1G 150"),
    ("@,Bearer,CDR (Mbps),MRC|*,10000,1000,150", "1G 150"),
    ("@,DL (Mbps),UL (Mbps),MRC|*,5000,1000,150", "1G 150"),
    ("@,Speed,MRC,In service (Y/N)|*,1G,150,Y|*,1G,9,N", "1G 150"),
    ("@,Speed,MRC|*,1G,150|Ash,AWS Direct Connect,1G,9", "1G 150"),
    ("@,Speed,MRC|*,1G,150|Ash,Public Internet,1G,9|Elm,N/A,1G,9", "1G 150"),
    ("@,Type,Speed,MRC|*,EPL,1G,150|Ash,North,DIA,1G,9|Elm,North,DIA,1G,9", "1G 150"),
]


@pytest.mark.parametrize(("text", "circuits"), ROWS)
def test_an_inventory_gives_its_circuits(text, circuits):
    assert held(opened({"inventory": sheet(text)})) == circuits


@pytest.mark.parametrize("name", ["netbox_circuits", "circuits", "Sheet1"])
def test_netbox_is_known_under_any_name(name):
    problem = opened({name: sheet(NETBOX_4)})
    assert held(problem) == "1G 150 North"
    assert "Their bill of 9 a month" in said(problem)


@pytest.mark.parametrize(
    ("headings", "cells", "contract"),
    [
        ("Contract end,Early termination", "2028-01-01,50%", (date(2028, 1, 1), 0.5, 0)),
        ("Expiry,ETF %", "31/01/2028,50", (date(2028, 1, 31), 0.5, 0)),
        ("Term end date,Termination liability", "Jan 2028,0.5", (date(2028, 1, 31), 0.5, 0)),
        ("Renewal date,ETC", "1 March 2028,75% of remaining", (date(2028, 3, 1), 0.75, 0)),
        ("In contract until,Exit fee", '"Mar 1, 2028",$900', (date(2028, 3, 1), None, 900)),
        ("Start date,Term", "2026-03-01,2 years", (date(2028, 3, 1), None, 0)),
        ("Installed,Term (months)", "2026-03-01,24", (date(2028, 3, 1), None, 0)),
        ("Start,End", "13.03.2026,01.03.2028", (date(2028, 3, 1), None, 0)),
        ("Contract end,Early termination", "2028-01-01,None", (date(2028, 1, 1), 0, 0)),
        (
            "Finish,Notice date,Termination %",
            "2028-01-01,2027-10-01,50",
            (date(2028, 1, 1), 0.5, 0),
        ),
        ("Contract end,Buyout", "2028-01-01,0", (date(2028, 1, 1), 0, 0)),
        ("Contract end,Term", "Month to month,MTM", (None, None, 0)),
    ],
)
def test_a_contract(headings, cells, contract):
    problem = opened({"inventory": sheet(f"@,Speed,MRC,{headings}|*,1G,150,{cells}")})
    (circuit,) = problem.links[0].existing
    assert (circuit.ends, circuit.cancel_share, circuit.cancel_fee) == contract


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("@,Speed,MRC,Contract end|*,1G,9,01/02/2028", "row 2: the date '01/02/2028' could"),
        ("@,Speed,MRC,Contract end|*,1G,9,31/02/2028", "row 2: there is no date"),
        ("@,Speed,MRC,Contract end|*,1G,9,46388", "row 2: '46388' is not a date"),
        ("@,Speed,MRC,Term|*,1G,9,36", "does not say when each contract ends"),
        ("@,Speed,MRC,Early termination|*,1G,9,50%", "'Early termination' is a share"),
        ("@,Speed,MRC,Status|*,1G,9,Suspended", "'Suspended' in row 2"),
        ("@,Speed,MRC,Status|*,1G,9,Active - to be ceased", "not a known status"),
        ("Circuit ID,@,Speed,Jul 2026,Oct 2026|N,*,1G,9,9", "its billing period"),
        ("@,Speed,Amount,Billing period|*,1G,9,12", "a billing period"),
        ("@,Speed,MRC,Notes|*,1G,9,ceased in May", "speaks of a status"),
        ("@,Speed,MRC|*,1G,9|Decommissioned|*,1G,8", "row 3: 'Decommissioned' speaks"),
        ("@,Speed,Month,MRC|*,1G,May,9|*,1G,June,9", "'Month' may repeat circuits"),
        ("@,Speed,MRC|*,1G,9|,Oak,1G,8", "row 3: a site name is missing"),
        ("@,Speed,MRC,Expiry,ETF|*,1G,9,2028-01-01,50", "fees or shares"),
        ("@,Speed,MRC,Expiry,ETF|*,1G,9,,50%|*,1G,9,,0.5", "fees or shares"),
        ("@,Speed,MRC|*,16x2M,9", "so many circuits, or speeds down and up"),
        ("@,Speed (kbps),MRC|*,100000 250,9", "row 2: capacity"),
        ("@,Commit Rate,MRC|*,500,9", "existing.capacity=kbit/s"),
        ("@,Port speed,CIR,MRC|*,1G,500,9", "'CIR' is above 'Port speed'"),
        ("Circuit ID,@,Speed,MRC|N,*,1G,9|N,*,1G,9", "row 3: circuit 'N' is listed twice"),
        ("Circuit ID,@,Speed,MRC|N,*,1G,9|N,Elm,Ash,1G,9", "row 3: circuit 'N' is listed twice"),
        ("@,Speed,Invoice date,Amount|*,1G,2026-07-01,9|*,1G,2026-10-01,9", "its billing period"),
        ("@,Speed,Period from,Period to,Amount|*,1G,2026-10-01,2026-12-31,9", "its billing period"),
        ("@,Speed,MRC,Description|*,1G,9,200Mb on 1Gb bearer", "a committed rate"),
        ("@,MRC|*,9|*,8", "no column called 'capacity'"),
        ("Circuit ID,Site,Speed,MRC|N,Ash,1G,9|N,Elm,1G,8", "row 3: 'MRC' differs"),
    ],
)
def test_what_is_in_doubt_is_refused(text, words):
    assert words in asked({"inventory": sheet(text)})


def test_a_past_termination_may_be_the_circuits_or_its_contracts():
    tables = {"inventory": sheet("@,Speed,MRC,Termination date|*,1G,150,|*,1G,9,2025-06-30")}
    assert "dates that are past" in asked(tables)
    for column, circuits in (("valid_until", "1G 150"), ("ends", "1G 150; 1G 9")):
        assert held(opened(tables, columns={f"existing.{column}": "Termination date"})) == circuits


def test_the_internet_carries_no_transit_unless_the_user_says_so():
    tables = {"inventory": sheet("@,Speed,MRC|*,1G,1|Ash,Internet,1G,9|Elm,Internet,1G,9")}
    breakout = opened(tables | {"demands": "from,to,Gbps\nAsh,Internet,1"})
    assert [site.name for site in breakout.sites if not site.transit] == ["Internet"]
    overlay = opened(tables | {"sites": "name,network\nAsh,\nElm,\nInternet,yes"})
    assert (held(overlay), overlay.sites[-1].transit) == ("1G 1; 1G 9; 1G 9", True)


def test_access_to_a_vpn_joins_the_carriers_network():
    tables = {
        "inventory": sheet("@,Carrier,Speed,MRC|Ash,MPLS cloud,North,1G,9"),
        "inventory by site": sheet("Site,Carrier,Service,Speed,MRC|Elm,North,IP VPN,1G,8"),
    }
    assert [site.name for site in opened(tables).sites if site.network] == ["North network"]


def test_a_providers_network_keeps_its_name():
    tables = {"inventory": sheet("@,Speed,MRC|Ash,North MPLS,1G,9|Elm,South MPLS,1G,9")}
    assert [s.name for s in opened(tables).sites if s.network] == ["North MPLS", "South MPLS"]


def test_a_choice_for_one_table_does_not_claim_anothers_sheet():
    plain = sheet("@,Speed,MRC|*,1G,9")
    tables = {"Tender inventory": plain, "North": plain}
    for columns in ({"existing.capacity": "Speed"}, {"north.capacity": "Speed"}):
        problem = opened(tables, columns=columns)
        assert (held(problem), quoted(problem)) == ("1G 9", "1G 9 North")
