"""The fields of a problem: every column of its tables and every setting, declared once.

The model's checks, JSON, the tables, the format number, the template, the flags, the forms and the
manual all follow these declarations.
"""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, Literal

Kind = Literal[
    "text",
    "site",
    "amount",
    "coordinate",
    "count",
    "share",
    "change",
    "date",
    "flag",
    "names",
    "choice",
    "rows",
    "series",
]
"""An amount is 0 or more, a count is whole, a share is up to 100 %, and a flag is yes or no.

A change is a rise or a fall, as a share. Rows are records of the table that has the field's name.
A series is a demand's samples.
"""

Measure = Literal[
    "", "traffic", "length", "time", "months", "charge", "monthly", "per_length", "per_traffic"
]
"""What an amount counts. A charge is paid once; the last three are paid every month."""


@dataclass(frozen=True)
class Rule:
    """A setting as a planner changes it: by its `flag`, and under its `label` in the app.

    `words` say that it has some value. `offered` are the choices to give, if not all of them.
    """

    flag: str
    label: str
    help: str
    words: str
    _: KW_ONLY
    offered: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    """A column or a setting. A blank cell means `default`, unless it is `required`.

    `synonyms` are other headings for it, as bare letters; the earlier wins where a table has two.
    `attribute` is its name in the model's class, if that differs. One that is not `stored` only
    helps to read a file: the model does not keep it, so it is never written or edited. A share is
    above 0 unless it `may_be_zero`, and a count is at `most` that, if it is given.

    `since` is the format in which it came, if that is later than its table's, and `later_choices`
    has the same for choices that came after it. A `label` changes no design. Nor does a `hint`,
    which only guards against later changes, and so needs no new format.
    """

    name: str
    kind: Kind
    help: str
    synonyms: str = ""
    _: KW_ONLY
    unit: Measure = ""
    default: Any = None
    required: bool = False
    attribute: str = ""
    choices: tuple[str, ...] = ()
    positive: bool = False
    may_be_zero: bool = False
    most: int | None = None
    stored: bool = True
    since: int = 1
    later_choices: tuple[tuple[str, int], ...] = ()
    label: bool = False
    hint: bool = False
    rule: Rule | None = None

    @property
    def field(self) -> str:
        """The field that holds it in its record, such as a Site or the Problem."""
        return self.attribute or self.name

    @property
    def is_number(self) -> bool:
        """Whether its cells are numbers."""
        return self.kind in ("amount", "coordinate", "count", "share", "change")

    def shown(self, value: Any) -> str:
        """A value in words, such as "70 %"."""
        if self.kind in ("share", "change"):
            return f"{100 * value:g} %"
        if self.kind == "flag":
            return "yes" if value else "no"
        if self.kind == "names":
            return ", ".join(value) or "none"
        return f"{value:g}" if self.is_number else str(value)


@dataclass(frozen=True)
class TableKind:
    """One of a problem's tables. `titles` are the names of files and sheets that hold it."""

    name: str
    help: str
    titles: str
    columns: tuple[Column, ...]

    def __getitem__(self, name: str) -> Column:
        return self.by_name[name]

    @cached_property
    def by_name(self) -> dict[str, Column]:
        """Its columns by their names."""
        return {column.name: column for column in self.columns}

    @cached_property
    def required(self) -> tuple[str, ...]:
        """The names of the columns that it must have."""
        return tuple(column.name for column in self.columns if column.required)

    def optional(self, *but: str) -> tuple[str, ...]:
        """The names of the other columns that the model keeps, `but` for these."""
        kept = (c.name for c in self.columns if c.stored and not c.required)
        return tuple(name for name in kept if name not in but)


def _amount(name: str, unit: Measure, text: str, synonyms: str = "", **more: Any) -> Column:
    defaults: dict[str, Any] = {} if more.get("required") else {"default": 0.0}
    return Column(name, "amount", text, synonyms, unit=unit, **defaults | more)


_FROM = Column(
    "from",
    "site",
    "the site at one end",
    "source src origin orig a aend enda sitea nodea fromsite sourcesite fromnode sourcenode "
    "fromcity site1 node1 sidea aside terminationa aloc loca nearend start ingress head sender "
    "u s i o",
    required=True,
    attribute="a",
)
_TO = Column(
    "to",
    "site",
    "the site at the other end",
    "destination dest dst target sink b z bend zend endb endz siteb sitez nodeb tosite "
    "destinationsite targetsite tonode targetnode tocity site2 node2 sidez zside sideb bside "
    "terminationz terminationb zloc locz farend remote remotesite remoteend end egress "
    "tail receiver v t j d",
    required=True,
    attribute="b",
)
_LENGTH = "dist length km miles mileage kilometres kilometers metres meters totallength len"
_DISTANCE = _amount(
    "distance", "length", "its length; by default from the coordinates", _LENGTH, default=None
)
_PAIR_DISTANCE = _amount(
    "distance",
    "length",
    "the length of a link that no other table gives",
    _LENGTH,
    default=None,
    stored=False,
)
_SIZE = "size channels bandwidth speed cap bitrate linerate datarate mbps gbps bw"
_SIZE += " circuitsize portsize bearersize bandbreite débit"
_CAPACITY = _amount("capacity", "traffic", "what one circuit carries", _SIZE, required=True)
_ONE_OFF = _amount(
    "one_off",
    "charge",
    "paid once for each circuit ordered",
    "nrc otc onetime nonrecurring installation install installationfee installationcost "
    "installationcharge installfee installcost setup setupfee setupcost setupcharge connectionfee",
    since=2,
)
_CIRCUIT = Column(
    "circuit",
    "text",
    "the circuit's name; by default its capacity",
    "circuitname circuittype product service type name",
    default="",
)
_MONTHLY = _amount(
    "monthly",
    "monthly",
    "the price of one circuit",
    "monthlycost monthlyprice mrc cost price rental rent charge fee recurring arc net",
    required=True,
)
_CARRIER = Column(
    "carrier",
    "text",
    "who supplies it",
    "provider supplier vendor operator telco bidder tenderer serviceprovider carriername "
    "providername suppliername vendorname biddername anbieter",
    default="",
)
_TERM = _amount(
    "term",
    "months",
    "the least months that it must be kept; it is offered only if that is at most term_months",
    "contractterm minimumterm minterm contractlength termlength commitmentterm",
    default=None,
    since=3,
)
_METRIC = Column(
    "metric",
    "count",
    "its OSPF or IS-IS metric, from its first site; by default from metric_rule",
    "ospfcost ospfmetric isismetric isiscost igpmetric igpcost igpweight ospfweight isisweight",
    positive=True,
    most=16_777_214,
    since=3,
)
_REVERSE_METRIC = replace(
    _METRIC, name="reverse_metric", help="its metric the other way, if that differs", synonyms=""
)
_LINK = Column("link", "text", "the link's id, where links are parallel", "linkid", default="")


def _helper(name: str, kind: Kind, text: str, synonyms: str = "", **more: Any) -> Column:
    """A column that only helps to read a carrier's sheet or an inventory."""
    return Column(name, kind, text, synonyms, stored=False, **more)


_OF_ANY_PRICE = (
    _helper(
        "committed",
        "amount",
        "the rate that is paid for, where capacity is the port's speed",
        "committedrate commitrate cir cdr commit committedbandwidth",
        unit="traffic",
    ),
    _helper("upstream", "amount", "the speed the other way; the slower counts", unit="traffic"),
    _helper("minimum", "amount", "the least that it costs a month", unit="monthly"),
    _helper("discount", "share", "taken off the monthly price", "discounts", may_be_zero=True),
    _helper("valid_until", "date", "the last day that the row holds", "validto until"),
)
_VALID_FROM = _helper("valid_from", "date", "the first day that the price holds", "effectivedate")
_DATED = _helper("dated", "date", "of one circuit's rows, only the latest counts", "invoicemonth")
_OF_ANY_PAIR = (
    _helper(
        "site",
        "site",
        "in place of from and to, where a row names one site",
        "sitename location locationname branch office city pop terminationpoint termination",
    ),
    _helper(
        "pair",
        "text",
        "both ends in one cell, such as Ash - Elm",
        "sitepair citypair",
    ),
    _helper("contract_value", "amount", "all that its term costs; only checked", unit="charge"),
    _DATED,
)

_ROUTER = replace(
    _FROM, synonyms=f"{_FROM.synonyms} router device hostname host node nodename local localdevice"
)
_NEIGHBOUR = replace(_TO, synonyms=f"{_TO.synonyms} neighbor neighbour peer remotedevice")


def _measured(name: str, text: str, synonyms: str = "", **more: Any) -> Column:
    """A load that a counter gave. A blank is not known, and is not 0."""
    return _amount(name, "traffic", text, synonyms, default=None, **more)


_SITES = (
    Column(
        "name",
        "text",
        "what other tables call it",
        "sitename site nodename node city location pop label siteid nodeid id code sitecode "
        "nodecode cityname locationname popname town office branch",
        required=True,
    ),
    Column("latitude", "coordinate", "degrees north", "lat", attribute="y"),
    Column("longitude", "coordinate", "degrees east", "lon long lng", attribute="x"),
    Column("x", "coordinate", "on a flat map", "xcoord xcoordinate easting", unit="length"),
    Column("y", "coordinate", "on a flat map", "ycoord ycoordinate northing", unit="length"),
    Column(
        "transit",
        "flag",
        "no: routes may only start or end there",
        "transitallowed allowtransit cantransit",
        default=True,
        since=2,
    ),
    Column(
        "network",
        "flag",
        "yes: a carrier's own network, reached only by quotes and circuits in service",
        "carriernetwork isnetwork",
        default=False,
        since=3,
    ),
    Column(
        "position",
        "text",
        "both coordinates in one cell",
        "coordinates coords coordinate pos latlon latlong latlng latitudelongitude lonlat longlat "
        "lnglat longitudelatitude xy gps geo geolocation geometry geom wkt point",
        default="",
        stored=False,
    ),
    _amount(
        "weight",
        "",
        "its share of the traffic that --gravity makes",
        "population inhabitants users employees staff headcount subscribers",
        default=None,
        stored=False,
    ),
    _measured("sent", "with counters, what enters the network there", "trafficsent", stored=False),
    _measured("received", "and what leaves it there", "trafficreceived", stored=False),
)
_DEMANDS = (
    _FROM,
    _TO,
    _amount(
        "traffic",
        "traffic",
        "what must be carried",
        "volume demandvalue demand channels bandwidth amount value flow load mbps gbps ds0 ds0s "
        "throughput bitrate datarate bw bps kbps tbps totaltraffic totaldemand maxtraffic",
        required=True,
        attribute="volume",
    ),
    Column(
        "max_hops",
        "count",
        "the most links on its working route",
        "hoplimit maximumhops hops maxpathlength",
        positive=True,
    ),
    Column(
        "protect",
        "flag",
        "yes: it also gets a backup",
        "protected protection backup resilience resiliency redundancy redundant survivability "
        "diversity diverse",
        default=False,
    ),
    _amount(
        "max_latency",
        "time",
        "the most latency on its working route",
        "maximumlatency latencylimit latencymax maxdelay delaylimit latencybudget latencysla "
        "latency delay",
        default=None,
        since=2,
    ),
    Column(
        "yearly_growth",
        "change",
        "of its traffic; by default the setting's",
        "annualgrowth growthperyear cagr",
        since=3,
    ),
    Column("id", "text", "by default the row's number", "demandid", default=""),
    Column(
        "read_for",
        "choice",
        "the direction for which a matrix or --gravity gave it; another is refused",
        default="any",
        choices=("any", "sum", "duplex"),
        hint=True,
    ),
    Column("from_counters", "flag", "yes: it is an estimate", default=False, since=3, label=True),
    Column("time", "text", "when it was measured; see sizing", default="", stored=False),
    _PAIR_DISTANCE,
)
_CIRCUITS = (
    Column(
        "name",
        "text",
        "by default its capacity; it may repeat in several distance bands",
        "circuitname circuit circuittype type product service module",
        default="",
    ),
    _CAPACITY,
    _amount(
        "fixed_cost",
        "monthly",
        "its price at any distance",
        "fixed fixedprice fixedcharge basecost baseprice flatcost monthlycost mrc cost price "
        "monthly rental rent charge fee recurring arc",
    ),
    _amount(
        "distance_cost",
        "per_length",
        "its price for each km",
        "costperkm costpermile priceperkm pricepermile perkm permile costkm pricekm costmile "
        "costperdistance distanceprice distancecharge distancerate variablecost rateperkm "
        "ratepermile",
    ),
    _ONE_OFF,
    _amount(
        "min_distance",
        "length",
        "it is offered from this distance",
        "minimumdistance distancemin distancefrom fromdistance minlength minkm fromkm bandfrom "
        "kmfrom frommiles milesfrom minmiles overkm",
        since=2,
    ),
    _amount(
        "max_distance",
        "length",
        "it is offered below this distance",
        "maximumdistance distancemax distanceto todistance maxlength maxkm tokm bandto reach "
        "maxreach kmto tomiles milesto maxmiles uptokm uptomiles",
        default=None,
        since=2,
    ),
    _TERM,
    _amount(
        "capacity_cost", "per_traffic", "its price for each unit of its capacity", stored=False
    ),
    Column(
        "band",
        "text",
        "both ends of its band in one cell, such as 50-200 km",
        "distanceband distancerange lengthband mileageband kmband range distance length km miles",
        default="",
        stored=False,
    ),
    replace(_CARRIER, stored=False),
    *_OF_ANY_PRICE,
    _VALID_FROM,
    _DATED,
)
_LINKS = (
    _ROUTER,
    _NEIGHBOUR,
    _DISTANCE,
    _amount(
        "installed",
        "traffic",
        "capacity that is always there",
        "installedcapacity preinstalled preinstalledcapacity existing existingcapacity capacity "
        "bandwidth speed cap bw",
    ),
    _amount(
        "setup_cost",
        "monthly",
        "paid by a link with any capacity, installed capacity included",
        "setup setupcharge setupfee installationcost",
    ),
    _amount("installed_cost", "monthly", "always paid"),
    _amount("unit_cost", "per_traffic", "paid for each unit of load", "routingcost"),
    Column(
        "allowed",
        "flag",
        "no: nothing is routed or ordered there",
        "permitted enabled usable",
        default=True,
        since=2,
    ),
    Column(
        "forbidden",
        "flag",
        "yes: the same as allowed no",
        "excluded blocked banned prohibited",
        default=False,
        stored=False,
    ),
    _amount(
        "latency",
        "time",
        "by default from its distance",
        "delay onewaydelay",
        default=None,
        since=2,
    ),
    Column(
        "max_utilisation",
        "share",
        "the most of its capacity that load may take; by default the setting's",
        "maxutilization maximumutilisation maximumutilization maxutil utilisationcap "
        "utilizationcap utilisationlimit utilizationlimit",
        since=2,
    ),
    _amount(
        "min_capacity",
        "traffic",
        "the least capacity that it must have",
        "minimumcapacity",
        since=2,
    ),
    Column(
        "risks",
        "names",
        "what it shares with links that fail with it, split by ;",
        "risk riskgroup riskgroups srlg srlgs sharedrisk duct ducts conduit",
        default=(),
        since=2,
    ),
    _METRIC,
    _REVERSE_METRIC,
    _measured("measured_load", "its counter, from its first site", since=3, label=True),
    _measured("measured_reverse_load", "its counter the other way", since=3, label=True),
    Column("id", "text", "by default the row's number", "linkid", default=""),
    Column(
        "split_from",
        "text",
        "with separate carriers, the id of the link that this is one carrier's part of",
        default="",
        since=3,
    ),
)
_QUOTES = (
    _FROM,
    _TO,
    _CIRCUIT,
    _CAPACITY,
    _MONTHLY,
    _ONE_OFF,
    Column("available", "count", "the most that can be ordered", "maxquantity maxcount maxqty"),
    _CARRIER,
    _TERM,
    _amount(
        "lead_time",
        "months",
        "from order to service; by default the setting's",
        "deliverytime deliveryleadtime",
        default=None,
        since=3,
    ),
    _amount(
        "latency",
        "time",
        "one way; a link takes the worst of its own and its quotes'",
        "delay onewaydelay onewaylatency",
        default=None,
        since=3,
    ),
    _LINK,
    _PAIR_DISTANCE,
    _helper("quantity", "count", "how many circuits a total is for", "qty", default=1),
    *_OF_ANY_PRICE,
    *_OF_ANY_PAIR,
    _VALID_FROM,
)
_EXISTING = (
    _FROM,
    _TO,
    _CIRCUIT,
    _CAPACITY,
    _MONTHLY,
    Column(
        "quantity",
        "count",
        "how many there are",
        "qty count circuits numberofcircuits noofcircuits",
        default=1,
    ),
    _amount(
        "cancel_fee",
        "charge",
        "paid once for each one cancelled. If the fee, spread over the term, is at least the "
        "monthly price, the circuit is kept, unless cancelling it saves an idle link's setup cost",
        "cancellationfee cancellationcharge cancellation terminationfee terminationcharge "
        "earlyterminationfee earlyterminationcharge earlytermination etf etc exitfee penalty",
    ),
    Column("keep", "flag", "yes: it may not be cancelled", "pinned mustkeep locked", default=False),
    _CARRIER,
    _amount(
        "months_left",
        "months",
        "until its contract ends, after which cancelling is free",
        "monthsremaining remainingmonths remainingterm termremaining",
        default=None,
        since=3,
    ),
    Column(
        "ends",
        "date",
        "the day that its contract ends, in place of months_left",
        "contractend contractends contractenddate enddate expiry expirydate expires contractexpiry",
        since=3,
    ),
    Column(
        "cancel_share",
        "share",
        "without a cancel_fee, the share of the rent left that cancelling costs",
        "terminationshare cancellationshare",
        may_be_zero=True,
        since=3,
    ),
    Column(
        "reference",
        "text",
        "the carrier's id for the circuit, shown on the order list",
        "circuitid circuitreference circuitref cid serviceid ref",
        default="",
        since=3,
        label=True,
    ),
    _LINK,
    _PAIR_DISTANCE,
    replace(_METRIC, help="its link's, from its first site", stored=False),
    replace(_REVERSE_METRIC, stored=False),
    _helper("side", "text", "which end a row is, where each has its own", "termside az"),
    _helper("starts", "date", "the day that its contract began", "contractstart startdate"),
    replace(_TERM, help="the months from its start to its end", stored=False),
    *_OF_ANY_PRICE,
    *_OF_ANY_PAIR,
)
_PORTS = (
    _amount(
        "monthly",
        "monthly",
        "paid at each end of each circuit",
        "monthlycost monthlyprice mrc cost price rental rent charge fee recurring",
        required=True,
    ),
    _amount("one_off", "charge", "paid once at each end of a new circuit", _ONE_OFF.synonyms),
    Column("site", "text", "where it applies; by default everywhere", "location pop", default=""),
    _amount(
        "capacity",
        "traffic",
        "the circuits that it is for; by default all",
        f"portspeed {_SIZE}",
        default=None,
        positive=True,
    ),
)
_COUNTERS = tuple(
    replace(column, stored=False)
    for column in (
        _ROUTER,
        _NEIGHBOUR,
        _measured(
            "traffic",
            "the load measured that way, or Out",
            "load measuredload throughput bitrate rate value mbps gbps kbps bps",
            required=True,
        ),
        _measured("reverse_traffic", "the load the other way, or In"),
        _LINK,
        Column("time", "text", "when it was measured; each counter's peak counts", default=""),
    )
)
_ALIASES = (
    _helper("alias", "text", "an IP address, a prefix or a router's name", required=True),
    _helper("site", "site", "the site that it stands for", "sitename location pop", required=True),
)
_ABOUT = (
    Column("setting", "text", "its name", "parameter key option", required=True),
    Column("value", "text", "its value", required=True),
)

TABLES = {
    kind.name: kind
    for kind in (
        TableKind("sites", "the places to join", "site nodes locations cities", _SITES),
        TableKind(
            "demands",
            "the traffic to carry",
            "demand traffic matrix trafficmatrix demandmatrix",
            _DEMANDS,
        ),
        TableKind(
            "circuits",
            "the price list",
            "circuit tariff tariffs prices pricelist modules",
            _CIRCUITS,
        ),
        TableKind("links", "the candidate links", "link edges candidatelinks", _LINKS),
        TableKind("quotes", "carriers' prices for particular pairs", "quote", _QUOTES),
        TableKind("existing", "the circuits in service", "inservice existingcircuits", _EXISTING),
        TableKind("ports", "what a circuit's ports cost", "port portcosts portprices", _PORTS),
        TableKind(
            "counters",
            "the links' measured loads",
            "counter interfacecounters linkcounters",
            _COUNTERS,
        ),
        TableKind("aliases", "other names for sites", "prefixes subnets sitemap", _ALIASES),
        TableKind("about", "the settings", "", _ABOUT),
    )
}

SETTINGS = {
    setting.name: setting
    for setting in (
        _amount(
            "term_months",
            "months",
            "the months over which one-off charges and fees are spread",
            "term contractterm",
            default=36.0,
            positive=True,
            since=2,
            rule=Rule("--term", "Term", "months over which one-off charges count", "term {}"),
        ),
        Column(
            "max_utilisation",
            "share",
            "the most of a link's capacity that load may take",
            "maxutilization",
            default=1.0,
            since=2,
            rule=Rule(
                "--max-utilisation",
                "Utilisation cap",
                "for links without a cap of their own",
                "cap {}",
            ),
        ),
        Column(
            "direction",
            "choice",
            "sum: both ways share a link; duplex: it needs the larger; directed: one way only",
            default="sum",
            choices=("sum", "duplex", "directed"),
            since=2,
            rule=Rule(
                "--direction",
                "Direction",
                "a link needs the sum of its two ways, or the larger",
                "{}",
                offered=("sum", "duplex"),
            ),
        ),
        _amount(
            "latency_per_km", "time", "for links that give no latency", default=0.0075, since=2
        ),
        Column(
            "disjoint",
            "choice",
            "what a backup may not share with its route",
            default="link",
            choices=("link", "site"),
        ),
        Column(
            "backup",
            "choice",
            "shared: a link is sized for its worst single failure",
            default="dedicated",
            choices=("dedicated", "shared"),
            since=2,
            rule=Rule(
                "--backup",
                "Backup capacity",
                "if protected: their own, or shared by failures",
                "{} backups",
            ),
        ),
        Column(
            "failure_utilisation",
            "share",
            "the cap during a failure, with shared backups; by default max_utilisation",
            "failureutilization",
            since=2,
            rule=Rule(
                "--failure-utilisation",
                "Failure cap",
                "with shared backups, the cap during a failure; by default the normal cap",
                "failure cap {}",
            ),
        ),
        Column(
            "routing",
            "choice",
            "split: a demand may take several routes; units: in whole units; metric: as by OSPF",
            default="single",
            choices=("single", "split", "units", "metric"),
            since=2,
            later_choices=(("metric", 3),),
            rule=Rule(
                "--routing",
                "Routing",
                "one pinned route for a demand, several, or by OSPF or IS-IS metrics",
                "{} routing",
                offered=("single", "split", "metric"),
            ),
        ),
        Column(
            "keep_metrics",
            "flag",
            "with routing metric, leave the links' metrics as they are",
            default=False,
            since=3,
            rule=Rule(
                "--keep-metrics", "Keep metrics", "change no link's metric", "keep metrics: {}"
            ),
        ),
        Column(
            "today",
            "date",
            "the day from which contracts' months are counted; by default the clock's",
            since=3,
            rule=Rule("--today", "Today", "the day of the plan, such as 2027-01-31", "as of {}"),
        ),
        Column(
            "cancel_share",
            "share",
            "the share of the rent left that cancelling costs, for circuits that give none",
            default=1.0,
            may_be_zero=True,
            since=3,
        ),
        Column(
            "bundles",
            "choice",
            "same-speed: a link's circuits all have one capacity",
            default="mixed",
            choices=("mixed", "same-speed"),
            since=3,
            rule=Rule(
                "--bundles",
                "Bundles",
                "a link mixes speeds, or has only one",
                "{} bundles",
            ),
        ),
        Column(
            "carriers",
            "choice",
            "separate: each has its own link on a pair; risk: each also fails as a whole",
            default="pooled",
            choices=("pooled", "separate", "risk"),
            since=3,
            rule=Rule(
                "--carriers",
                "Carriers",
                "share a link, have one each, or also fail as a whole",
                "carriers: {}",
            ),
        ),
        Column(
            "only_carriers",
            "names",
            "order from these alone, split by ;",
            "onlycarrier",
            default=(),
            since=3,
            rule=Rule("--only-carrier", "Only carriers", "order from no other", "only {}"),
        ),
        Column(
            "without_carriers",
            "names",
            "order nothing from these, split by ;",
            "withoutcarrier",
            default=(),
            since=3,
            rule=Rule(
                "--without-carrier", "Without carriers", "order nothing from it", "without {}"
            ),
        ),
        Column(
            "metric_rule",
            "choice",
            "the metric of a link that has none. bandwidth: 100 Gbit/s divided by its capacity",
            default="bandwidth",
            choices=("bandwidth", "distance", "hops"),
            since=3,
            rule=Rule("--metric-rule", "Metric rule", "for links with no metric", "metrics by {}"),
        ),
        Column(
            "periods",
            "count",
            "cuts the term into equal periods, between which circuits and routes may change",
            default=1,
            positive=True,
            most=60,
            since=3,
            rule=Rule("--periods", "Periods", "cut the term into a calendar", "{} periods"),
        ),
        Column(
            "yearly_growth",
            "change",
            "of traffic; a period is sized for its last day",
            "annualgrowth",
            default=0.0,
            since=3,
            rule=Rule("--yearly-growth", "Yearly growth", "of traffic", "{} growth a year"),
        ),
        Column(
            "yearly_price_change",
            "change",
            "of the monthly price of new orders; a circuit keeps the price of its order",
            default=0.0,
            since=3,
            rule=Rule(
                "--yearly-price-change",
                "Yearly price change",
                "of new orders in a calendar",
                "prices {} a year",
            ),
        ),
        _amount(
            "lead_time",
            "months",
            "from order to service; it only dates a calendar's orders",
            since=3,
            rule=Rule("--lead-time", "Lead time", "months from order to service", "lead time {}"),
        ),
        Column(
            "sizing",
            "choice",
            "peaks: a link holds the sum of its demands' peaks; samples: its own busiest sample",
            default="peaks",
            choices=("peaks", "samples"),
            since=3,
            rule=Rule(
                "--sizing",
                "Sizing",
                "for the sum of the pairs' peaks, or each link's busiest sample",
                "sized by {}",
            ),
        ),
        Column("currency", "text", "shown beside prices", default="", since=2, label=True),
        Column(
            "traffic_unit",
            "text",
            "the unit of traffic and capacity",
            default="",
            since=2,
            label=True,
        ),
        Column("format", "count", "the version of these tables", default=1, stored=False),
        Column(
            "tariff",
            "text",
            "a built-in tariff, for circuits; or: no prices",
            default="",
            stored=False,
        ),
        Column(
            "reverse_links",
            "choice",
            "separate: links that are all listed both ways are still two for each pair",
            default="same",
            choices=("same", "separate"),
            stored=False,
        ),
        Column(
            "note",
            "text",
            "any remark",
            "notes comment comments remark remarks description name title project author owner "
            "source date version created updated",
            default="",
            stored=False,
        ),
    )
}

RULES = {name: setting.rule for name, setting in SETTINGS.items() if setting.rule}

_WITHOUT_A_COLUMN = {
    "links": (
        Column("quotes", "rows", "what carriers offer on it", default=(), since=2),
        Column("existing", "rows", "its circuits in service", default=(), since=2),
    ),
    "demands": (
        _amount("routing_unit", "traffic", "its smallest part", default=1.0, positive=True),
        Column("max_backup_hops", "count", "the most links on its backup", positive=True, since=2),
        Column("samples", "series", "its traffic over time", since=3, label=True),
    ),
    "about": (
        Column("name", "text", "what reports call it", default="problem", label=True),
        Column("geographic", "flag", "yes: x and y are degrees", default=False),
        Column("ports", "rows", "what ports cost", default=(), since=3),
        Column("thesis", "flag", "yes: it is from net.dat or the generator", default=False),
    ),
}

FIELDS = {
    role: {
        column.field: column
        for column in (
            *(SETTINGS.values() if role == "about" else table.columns),
            *_WITHOUT_A_COLUMN.get(role, ()),
        )
        if column.stored
    }
    for role, table in TABLES.items()
}
"""What the model keeps of each table, by its name there. The Problem's own fields are "about"."""
