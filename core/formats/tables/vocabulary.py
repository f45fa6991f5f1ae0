"""The words of price lists, tenders and inventories. A new spelling is added here.

Sets hold single words in lower case. Patterns are matched against `phrase(text)`.
"""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=8192)
def phrase(text: str) -> str:
    """The words and numbers of a text, in lower case, with one space between them."""
    return " ".join(re.findall(r"[^\W_]+|%", unicodedata.normalize("NFKC", text[:200]).casefold()))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _any(*choices: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(choices)})\b")


# The headings of charges.

PRICE = _words(
    """cost costs price prices pricing charge charges fee fees rent rental rentals tariff recurring
    recurrent mrc mrr arc qrc yrc nrc otc spend opex capex lease subscription bill tcv preis prix
    precio prezzo kosten miete loyer entgelt abonnement frais"""
)
WEAK_PRICE = _words("rate rates amount total subtotal value sum quote quoted bid offer")
"""These name a price only if the heading has no other meaning."""
RECURRING = _words(
    """monthly annual annually yearly quarterly weekly daily pa pcm pm mrc mrr arc rent rental
    rentals recurring recurrent opex lease subscription monatlich mensuel mensual miete loyer"""
)
OF_ANY_PERIOD = _words("rent rental rentals recurring recurrent opex lease subscription")
ONE_OFF = _words(
    "once oneoff onetime nonrecurring nrc otc upfront capex einmal einmalig initial iru"
)
ONE_OFF_ITEMS = _words(
    """install installation setup activation connection construction build ecc eccs survey civils
    provisioning commissioning establishment migration dig wayleave implementation bereitstellung
    einrichtung civil works"""
)
ITEMS = _words(
    """port ports access local loop loops tail tails cross crossconnect xconnect xc cpe ntu nte
    router equipment hardware management maintenance support backhaul backbone core trunk transport
    haul longhaul main last bearer interface colocation colo rack power sla qos cos surcharge
    surcharges regulatory usf admin licence license fixed base flat other additional extra misc
    mileage bandwidth a b z aend bend zend terminal ixc lec"""
)
"""Parts of a price, which add up."""
A_CLASS = _any(
    r"metro|regional|national|intercity|domestic|international|urban|rural|zone|band|tier",
    r"(on|off|near) ?net|(un)?protected|diverse|primary|secondary|backup|standby|up|down",
    r"low|high|max|maximum|short|long|year|phase|lot|from|to|until|12|24|36|48|60",
    r"original|first|revised|updated|round|bafo|final|version|v\d|r\d",
)
"""These tell apart prices that hold in different cases, and are no carrier's name."""
SURCHARGE = _words("charge charges fee fees")
"""After an unknown word, these suggest a part of the price more than a carrier's whole price."""
BOUGHT_OR_RENTED = _words("equipment hardware cpe router ntu nte licence license admin other misc")
"""Parts that may be paid once or every month, so their headings must say which."""
TOTALS = _words("total subtotal sum extended")
MINIMUM = _words("minimum min floor")
BEFORE_DISCOUNT = _words("list gross undiscounted before rack standard")
AFTER_DISCOUNT = _words("net discounted after final")
FILLERS = _words(
    """per each unit the of for in and with at on ex exc excl excluding inc incl including vat tax
    gst taxes circuit circuits line link service services end ends site term contract period commit
    commitment set up off time connect special excess new proposed offered our your current actual
    ethernet wave waves wavelength epl evpl eline mpls vpn ip dwdm fibre fiber leased distance
    variable billed invoice invoiced"""
)
NO_CHARGE = _words(
    """date dates type centre center code id ref reference no number status frequency cycle basis
    lead days valid validity currency ccy speed model method notes note comment comments remarks
    description name owner address band zone category account traffic utilisation utilization time
    weeks wks hours interval"""
)
"""A heading with one of these is about a charge, and is not one."""
OTHER_MONEY = _any(
    r"old|previous|prior|former|last year|budget\w*|target|benchmark|savings?|margin|markup",
    r"uplift|rebate|credits?|deposit|late|overage|burst\w*|usage|optional|option|average|avg",
    r"termination|cancel\w*|exit|cease|penalty|etf|liability|remaining|renewal|upgrade|variance",
    r"difference|delta|increase|escalat\w+|indexation|cpi|rpi|waiver|promo\w*|exchange|fx|ytd",
    r"(?<!after )(?<!before )(?<!of )discounts?|(?<!\d )(year|yr) ?\d|y\d|(first|1st) year",
    r"(?<!ex )(?<!exc )(?<!excl )(?<!excluding )(?<!inc )(?<!incl )(?<!including )(?<!before )"
    r"(?<!of )(vat|tax|taxes|gst)|free months?|months? free|lowest|cheapest|best",
    r"^(estimate|forecast|expected|baseline)( price)?$|expedit\w+|waived",
    r"per (km|mile) (after|beyond|over|above|in excess)|first \d+ ?(km|miles)",
)
"""Money that is not simply paid for a circuit."""
TODAYS_PRICE = _any("current|today|todays|existing|incumbent")
FORMER_PRICE = re.compile(r"(old|previous|prior|former|superseded) (\w+ )?(mrc|nrc|price|rental)")
WITH_A_PART = _any(
    r"(?:(?P<with>with|incl?|including)|without|exc?l?|excluding)"
    r" (?!vat|tax|gst|mrc|nrc|monthly|price).+"
)
"""What follows is not what the price is for, but what it does or does not cover."""
WITH_TAX = _any(r"(inc|incl|including|with) (vat|tax|taxes|gst)")
WHOLE_TERM = _any(
    r"tcv|tco|(total )?contract (value|total)|total contract \w+|(whole|full) term",
    r"\d+ (year|yr|month)s? total( cost| price)?$|total( cost| price)? (over|for) (the )?term",
)
LIKE_A_CHARGE = re.compile(r"(initial|minimum|min|fixed) (period|term)( months| years)?|quote line")
"""Headings that are no charge, though each of their words could be part of one."""
OF_A_TERM = _any(r"(minimum|min|initial|fixed) (period|term|contract)|term|contract|commitment")

# Other headings, where no column has them as a synonym. The first that fits counts.

_COMMITTED = _any(
    r"(commit|committed|contracted|paid|purchased|subscribed|guaranteed|provisioned)"
    r"( \w+)? (rate|speed|bandwidth|bw|capacity|[kmg]bps|[kmg]bit)|cir|cdr"
    r"|rate limit|shaper|shaping|policer|(quoted|offered|service) (speed|bandwidth)"
    r"|(evc|vlan) (size|speed|bandwidth|bw)"
)
_UPSTREAM = _any(r"upstream|upload|uplink|up speed|speed up|bandwidth up|up [kmg]bps|ul")
_DOWNSTREAM = _any(r"down(stream|load|link)|down speed|(speed|bandwidth) down|down [kmg]bps|dl")
A_TERM = _any(
    r"(?<!payment )(?<!credit )(?<!remaining )term(?! (side|left|remaining|end|start))|tenure",
    r"(contract|commitment|commit|minimum|min|agreement|initial|fixed|lease|service|deal)"
    r" (length|period|duration|months|mths|years|yrs)|duration|laufzeit",
    "^(commitment|months|mths|years|yrs|engagement)$|lock in|tie in",
)
_SPEEDS = {"committed": _COMMITTED, "upstream": _UPSTREAM, "capacity": _DOWNSTREAM}
_PAIR = {
    "pair": _any("^(route|span|path|segment|leg|a z|from to)$"),
    "quantity": _any(
        r"^(units|circuits|lines|count|circuit count)$|(number|no) of (circuits|lines|links|units)"
    ),
}
_LENGTH = r"(km|miles|distance|length)"
HEADINGS = {
    "circuits": {
        **_SPEEDS,
        "term": A_TERM,
        "min_distance": _any(rf"^(lower|start) {_LENGTH}|^{_LENGTH} (lower|start|over|above)"),
        "max_distance": _any(rf"^(upper|end|up to) {_LENGTH}|^{_LENGTH} (upper|end|up to|limit)"),
    },
    "quotes": {
        **_SPEEDS,
        **_PAIR,
        "term": A_TERM,
        "carrier": _any("^(company|partner|respondent|network (operator|provider)|bid from)$"),
        "latency": _any("(?<!max )(latency|delay)|rtt|rtd"),
    },
    "existing": {
        **_SPEEDS,
        **_PAIR,
        "months_left": _any(
            r"(months?|term)( \w+)? (left|remaining|to run)|remaining (months|term)"
        ),
        "cancel_fee": _any(
            r"early (termination|exit|cancellation)|etf|etl|buy ?out|break (fee|cost|charge)",
            r"(termination|cancellation|exit|cease) (fees?|charges?|liability|penalty|costs?)",
            r"(termination|cancellation|exit)(?= %)|remaining (liability|commitment)",
        ),
        "term": A_TERM,
        "reference": _any(r"(circuit|service|ckt|cct) (id|ref|reference|no|number)"),
    },
}
_ENDING = r"ends?|ending|finish|until|till|to|thru|through|expir\w+|valid|validity"
_VALIDITY = {
    "valid_from": _any(r"from|start\w*|effective(?! (to|until|end))|operative|as of|since"),
    "valid_until": _any(_ENDING, "superseded|withdrawn"),
    "dated": _any(
        r"(quote|quotation|price|offer|bid|issue) date|quoted|issued|^date$",
        "submitted|received|updated|modified|revised",
    ),
}
DATE_HEADINGS = {
    "circuits": _VALIDITY,
    "quotes": _VALIDITY,
    "existing": {
        "dated": _any(
            r"invoice\w*|bill|billed|billing(?! (start|end))|statement|^(month|period)$",
            r"^((charge|service) )?period (from|start)",
        ),
        "valid_until": _any(r"ceased?|disconnect\w*|decom\w*|cancell?ed|terminated"),
        "starts": _any(r"start\w*|from|install\w*|commence\w*|effective|activat\w+|live|signed"),
        "ends": _any(_ENDING, r"terminat\w+|renew\w*|^term$|ced|eoc|exp|out of contract|ooc"),
    },
}
"""What a column of dates holds."""
BILLED_UNTIL = re.compile(r"((billing|charge|service|invoice) )?period (to|end)|billed (to|until)")
MAY_BE_A_CEASE = re.compile(r"termination date|date of termination|service end( date)?")
HARMLESS_DATE = _any(
    r"install\w*|creat\w+|updated?|modified|changed|order\w*|rfs|ready|deliver\w+|audit\w*",
    r"review\w*|checked|received|submitted|sent|request\w*|required|start\w*|live|survey\w*",
    r"activat\w+|signed|export\w*|due|in service",
)
AFTER_THE_TERM = _any(r"notice|renew\w*")
"""These do no harm beside the contract's own term or end."""
HARMLESS_SHARE = _any(r"sla|availability|uptime|utili[sz]ation|loss|load|used|usage|score")
HARMLESS_PERIOD = _any(r"report\w*|review\w*|renew\w*|test\w*|maintenance")
NOT_AN_AMOUNT = _words(
    "id ref reference no number code centre center account days weeks time lead speed mbps gbps "
    "po traffic valid validity wks hours interval"
) | {"Mbit/s", "Gbit/s", "kbit/s"}
PRICED_ITEMS = _words(
    """loop loops tail tails cross xconnect cpe backhaul surcharge colocation extra extras fixed
    base flat access management maintenance support equipment other misc additional"""
)
"""Parts of a price that mean money even without a word for it."""
HARMLESS_FIGURES = _words(
    """zip zipcode postcode postal plz mtu frame vlan asn phone tel fax mobile gl ledger ban order
    ticket row line item seq index key lat latitude lon long lng longitude floor suite room rack
    building version revision round lot year score rank sla availability uptime jitter loss mttr
    hours notice distance length wavelength channel fibres fibers pairs cores employees users staff
    peak average avg usage utilisation utilization load metric weight priority department dept
    project quote rfp rfq sku npa nxx lata uprn quotation pos position pin pincode cp postleitzahl
    opportunity deal case job invoice customer cust asset tag serial store bu entity region jumbo
    mac lambda reach delivery eta weighting evaluation level headcount seats slot patch bearer"""
)
"""Figures under a heading with none of these words, and no unit, may be money."""
METRICS = ("cost", "costs", "link cost", "value")
LEAD_TIME = _any(r"lead|deliver\w+|install\w*|notice|payment|rfs|provision\w*|repair|mttr|valid\w*")
PORT_SPEED = _any(r"port|bearer|interface|access|handoff|physical|burst\w*|max\w*|pir|eir|peak")
MEASURED = _any(r"traffic|usage|used|load|utili[sz]ation|average|avg|p?95\w*|in|out|requested")
PRODUCT = _any(r"product|service|type|description|circuit|name|item|technology|notes?|comments?")
SERVICE = re.compile(r"((circuit|service|product) )?type|service|product|technology")
NETBOX_SPEEDS = _words("commitrate portspeed upstreamspeed")
NETBOX_HEADINGS = _words(
    """commitrate portspeed cid circuitid provider provideraccount tenant sidea sidez aside zside
    termside terminationa terminationz terminates xconnectid ppinfo upstreamspeed"""
)
"""As bare letters. Three of these tell an export of NetBox or Nautobot."""

# Cells.

NO_BID = re.compile(
    r"(no|not|non|cannot|can t|unable|declined?|regret\w*|pending|awaiting|subject to|see|to be"
    r"|to follow|on (request|application)|price on|upon request|call|contact|ask|out of)\b.*"
    r"|(did|does|do|will) not .*|(\w+ )?(quote|survey) (required|needed|pending)|dnb|dnq|rfq"
    r"|n ?[abq]|nobid|tb[acd]|poa|por|icb|x|none|unavailable|unserviceable|off ?net|withdrawn"
)
FREE = re.compile(r"free( of charge)?|foc|waived|inc|incl|included|inclusive|nil|no (charge|cost)")
NO_FEE = re.compile(r"none|no (fee|penalty|charge)|free|waived|nil")
NOTHING = re.compile(r"|n ?a|none|no|not (applicable|required|needed)|none required")
NO_TERM = re.compile(r"month to month|mtm|m2m|monthly|rolling( monthly)?|no (minimum|term)|none")
NO_END = re.compile(
    r"month to month|mtm|m2m|monthly|rolling.*|evergreen|expired|out of (contract|term)|ooc"
    r"|open( ended)?|ongoing|current|present|(until )?further notice"
)
OF_THE_REST = re.compile(r"(?i)% (of )?(the )?(remaining|remainder|rest|balance)\b\D*$")
STATUS_HEADING = _any(r"status|lifecycle|life cycle|stage|(circuit|service|admin|oper\w*) state")
GOOD_FLAG = re.compile(
    r"(is )?(active|live|in service|in use|current|valid|bid|bidding|quoted|serviceable|feasible"
    r"|offered|latest|enabled|installed|operational|supported|approved|accepted|include)"
)
MAY_BE_A_STATUS = re.compile(r"state|response|result|outcome|condition")
A_NEGATION = _any("no|not|non|cannot|unable")
STILL_RUNNING = _any("^(active|live|in service)")
CAN_SUPPLY = _any(
    r"(can|able to)( you)? (serve|deliver|supply|provide|bid|quote)|serviceab\w+|feasib\w+",
    r"deliverable|coverage|bid|bidding|compliant|in scope",
)
YES_OR_NO = re.compile(r" (y n|yes no|flag)$")
REPLACED_BY = re.compile(r"(superseded|replaced) by")
VERSION = re.compile(r"((quote|price|bid|offer) )?(version|ver|revision|rev|round)( no| number)?")
VERSIONS = {
    -1: re.compile(r"(initial|first|original)( bid| offer)?"),
    1: re.compile(r"(revised|updated|second)( bid| offer)?"),
    2: re.compile(r"(final|bafo|best and final)( bid| offer)?"),
}
"""Versions in words, by their order. Numbered ones come at 0."""
A_CONDITION = _any(r"tier|volume|award|bundle|scenario|conditions?|zone|band")
DITTOS = frozenset(('"', "''", "\u3003", "\u201d", "ditto", "Ditto"))
BAD_FLAG = re.compile(
    r"(is )?(inactive|ceased|decommissioned|disconnected|cancell?ed|terminated|retired|no bid"
    r"|withdrawn|superseded|expired|obsolete|declined)"
)
_GONE = (
    r"decom\w*|ceased?|ceasing|disconnect\w*|disco|cancell?ed|terminated|retired|removed|inactive"
    r"|closed|deleted|obsolete|superseded|replaced|withdrawn|rejected|draft|archived|disabled"
    r"|shut ?down"
)
OUT_OF_USE = {
    "existing": _any(
        _GONE,
        r"dead|migrated|future",
        r"deprovision\w*|planned|proposed|provisioning|ordered|on order|in (delivery|progress)",
        r"pending (install\w*|delivery|activation)|offline|out of service",
        r"(not|no longer) (yet )?(active|live|in service|installed)",
    ),
    "quotes": _any(
        _GONE,
        r"expired|lapsed|declined?|no (bid|quote|offer|coverage)|un(available|serviceable)|invalid",
        r"(not|non) (\w+ )?(available|feasible|serviceable|quoted|offered|valid|bid|compliant)",
        r"discontinued|^old$|^previous$|end of (sale|life)|stop sell",
    ),
}
OUT_OF_USE["circuits"] = OUT_OF_USE["quotes"]
IN_USE = {
    "existing": re.compile(
        r"(active|live|in ?service|installed|operational|(in )?production|up|in use|current|ok"
        r"|connected|billing|provisioned|delivered|enabled|online|(in|out of|under) (contract|term)"
        r"|working|standby|backup|primary|month to month|mtm|rolling|evergreen|renewed)"
        r"( (billing|backup|primary|standby|in contract|out of contract|month to month|mtm))?"
    ),
    "quotes": re.compile(
        r"active|live|current|valid|firm|final|quoted|bid|offered|available|feasible|serviceable"
        r"|(on|off|near) ?net|lit|budgetary|indicative|confirmed|approved|accepted|submitted"
        r"|received|open|ok|complete|completed|compliant|priced|subject to survey"
    ),
}
IN_USE["circuits"] = IN_USE["quotes"]
INTERNET = _any(r"internet|dia|isp|www|ip transit|^transit$|public ip|^(?!.*(mpls|vpn)).*broadband")
INTERNET_END = _any(r"internet|^(dia|isp|www|web|inet|ip transit|transit)$")
A_CLOUD = _any(r"aws|azure|gcp|google cloud|oracle cloud|express ?route|direct connect")
THE_INTERNET = re.compile(r"(the |public )?internet")
PRIVATE_NETWORK = _any(r"mpls|(ip ?|l[23] ?)?vpn|vpls|e ?lan")
ANY_NETWORK = re.compile(
    r"((carrier|provider) )?((mpls|(ip ?)?vpn|vpls)( (cloud|core|network|pop))?|cloud|network)"
)
A_NAMED_NETWORK = re.compile(r"(\w+ ){1,3}(mpls|(ip ?|l[23] ?)?vpn|vpls)( cloud| network)?")
BILLED = re.compile(
    r"((billed|paid|per|semi|half) )?(quarter(ly)?|annual(ly)?|year(ly)?)( in \w+)?"
)
BILLING_HEADING = _any(
    r"(billing|payment|charge|invoice) (frequency|cycle|period|interval)|^(frequency|billing)$"
)
SHORT_PERIODS = {"m": "month", "q": "quarter", "a": "year", "y": "year"}
PERIODS_IN_MONTHS = {"1": "month", "3": "quarter", "6": "half year", "12": "year"}
COUNTS_MONTHS = _any("frequency|interval|months")
"""Under a heading without these, a 12 may be December."""
MAY_COST_MORE = _any(r"construction|build|civils?|eccs?|dig|waived")
"""A yes under one of these changes the one-off charge by an amount that is not given."""
BILLED_IN_A_REMARK = _any(r"(billed|invoiced|payable) (quarterly|annually|yearly|(half|semi) \w+)")
ROUND_TRIP = _any("round trip|rtt|rtd|two way")
SIDE_HEADINGS = ("end", "side", "term", "termination", "a z")
ROUTE = re.compile(r"(?i) (?:-+|\u2013|\u2014|to|/) | ?(?:<-*>|-+>|\u2194|\u2192) ?")
_DECLINED = _any(
    r"no bid|withdrawn|superseded|expired|declined?|not (available|feasible|serviceable)",
    r"do not use|(old|previous) (price|quote)|obsolete|no longer (valid|available)",
)
SAYS_A_STATUS = {
    "existing": _any(
        r"decom\w*|ceased|disconnected|cancell?ed|terminated|retired|inactive|^planned",
        r"(not|no longer) (yet )?(in use|in service|live|active|installed)",
    ),
    "quotes": _DECLINED,
    "circuits": _DECLINED,
}
SAYS_A_CHARGE = _any(
    r"mrc|nrc|otc|one (off|time)|non recurring|recurring|rental|discount\w*|rebate|surcharge",
    r"\d+ % off|months? free|free months?|construction|ecc|eccs|per (end|annum|year|quarter)",
    r"(extra|additional|plus|excludes?|excluding)( \w+){0,3} (charges?|fees?|costs?)",
    r"(build|dig|civils?|install\w*|set ?up|connection) (charges?|fees?|costs?)",
)
SAYS_A_CONDITION = _any(r"only (valid )?if|conditional|if all \w+ (are )?(awarded|ordered|taken)")
ADDS_A_CHARGE = _any(
    r"discount\w*|rebate|surcharge|% off|months?( \w+)? free|free months?|nrc|one (off|time)",
    r"install\w*|set ?up|connection|construction|activation|cross connects?",
    r"(per|each|every|all) (circuits?|ends?|sites?|orders?)",
)
"""With a figure, these make a title or a footnote part of the prices."""
A_SUM = _any(r"totals?|budget|includes?|included|including|inclusive|net of|waived")
NAMES_THE_CARRIER = re.compile(
    r"(?i)(carrier|supplier|vendor|provider|bidder|tenderer)( name)? ?: *(?P<name>\w[^:]{0,40})"
)
A_PART = _any(
    r"port|access|loop|tail|cross|cpe|router|management|maintenance|rental|monthly|recurring|mrc",
    r"one (off|time)",
    *ONE_OFF_ITEMS,
    *ONE_OFF,
)
OF_A_PART = re.compile(r"(line )?item|component|element|charge( type| description)?")
A_ROW_NUMBER = _any(r"^(no|number|row|seq|pos|id)$|line( no| number| id)?$")
OF_AN_INVOICE = _any(r"invoice\w*|bill|billing|statement|month|period|quarter")
SAYS_A_TERM = _any(r"term|contract|commit\w*|minimum|min|deal|agreement")
SAYS_AN_END = _any(r"(ends?|expir\w+|until|terminates)( on| in)? (\w+ ){0,2}(19|20)\d\d")
TERM_IN_A_CODE = re.compile(r"[a-z]+ .*\d[mg] ((12|24|36|48|60)(m|mo|mth)|[1-5](y|yr))")
ON_A_BEARER = _any(r"\d+ ?[mg]\w* (on|over) (a )?\d+ ?[mg]\w*")
SAYS_A_RATE = _any(r"cir|cdr|commit|committed|(rate )?limited to|capped at|shaped to")
CHANGES_THE_ANSWER = {
    "a term": _any(A_TERM.pattern, r"commitment|(months?|years?) (left|remaining)"),
    "a status": _any(STATUS_HEADING.pattern, r"decom\w*|ceased|disconnected"),
    "an end date": _any(r"expir\w+|end date|(contract|term) ends?|until|terminates|renewal date"),
    "a date": _any(r"effective|operative|valid (from|to)|(cease|disconnect\w*) date"),
    "a committed rate": _any(_COMMITTED.pattern, "commit|committed"),
    "a discount": _any(r"discounts?|disc|rebate"),
    "a billing period": _any(
        BILLING_HEADING.pattern, r"(billing|invoice) month|months (covered|billed)"
    ),
    "a quantity": _any(r"qty|quantity|(number|no) of (circuits|lines|links|ends)|^ends$"),
}
"""What the heading of a column that nothing reads may speak of, besides money."""

# Measured traffic.

THE_REST = re.compile(
    r"((all|the) )?(others?|rest|remain(ing|der))( (traffic|flows|sites|pairs|conversations))?"
    r"( \d+)?|everything else|unknown|unclassified"
)
"""What a list of the largest flows calls all the others."""
OF_A_VALUE = re.compile(r"(field|metric|measure|stat|statistic|aggregation|direction)( name)?")
"""The heading of a column that says what each row's value is."""
A_SUMMARY = _any(r"(grand |sub)?totals?|sums?|av(era)?ges?|avg|mean|max(imum)?|min(imum)?|last")
A_ZONE = re.compile(r"tz|(time ?)?zone|(utc|tz) offset")
NOT_MEASURED = _words("null nan na undefined") | {"no data"}

# The names of sheets and files.

QUOTE_TITLES = _words("quote quotes quotation quotations offer offers bid bids")
TENDER_TITLES = _words("rfp rfq tender proposal response responses answers")
"""These suggest quotes only if the name suggests nothing else, as "Tender inventory" does."""
INVENTORY_TITLES = _words(
    "existing inservice inventory contracts leased netbox nautobot estate invoice invoices"
)
MAYBE_IN_SERVICE = _words(
    """current today installed live active billing bill bills spend actual actuals incumbent our my
    wan network lines services circuits circuit connections register assets baseline as is"""
)
NO_CARRIER = _words(
    """sheet table tab page data export book list file copy of from for the by and in price prices
    pricing rate rates card tariff costs cost carrier carriers supplier suppliers vendor vendors all
    final new revised updated latest term mrc ethernet wave waves mpls vpn ipvpn ip site sites
    untitled circuit circuits link links appendix annex schedule attachment tabelle feuil hoja q v
    rev round jan feb mar apr may jun jul aug sep oct nov dec"""
)
A_SHEET_APART = {
    "existing": _any(_GONE, r"planned|proposed|on order|ordered|pending|histor\w+"),
    "quotes": _any(_GONE, r"expired|lapsed|declined"),
}
"""Names that give all of a sheet's rows a status."""
STALE = _words("old previous prior copy backup bak draft superseded archive archived expired orig")
LATER = _words("new final revised updated latest jan feb mar apr may jun jul aug sep oct nov dec")
A_CARRIER = _words("carrier supplier vendor provider bidder operator")
OF_A_CONTRACT = _any(r"contract|term|terminates|renew\w*|invoice\w*|bill\w*")
ONLY_OF_CIRCUITS = _any(r"live|in service|installed|decom\w*|ceased|disconnected|provisioning")
"""Statuses that no quote has."""
