"""What a circuit's ports cost, from the ports table."""

from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.table import Table
from trunkline.core.tariff import Port, check_ports


def read_ports(table: Table, sites: SiteList) -> tuple[Port, ...]:
    """The rows, each with its site's own name."""
    find = sites.finder(table.cells("site") if "site" in table.columns else ())
    ports: list[Port] = []
    for place, row in table.records():
        with table.reading.at(place):
            site = sites.sites[find(row["site"])].name if row.get("site") else ""
            charges = table.values(row, "one_off", "capacity")
            port = Port(table.get(row, "monthly"), site=site, **charges)
            check_ports([*(other for other in ports if other.site == site), port])
            ports.append(port)
    return tuple(ports)
