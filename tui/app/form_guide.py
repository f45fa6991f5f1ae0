"""The groups of fields on the way to a run, and what a newcomer should know of each."""

FAILURES, CAPACITY, CONTRACTS = "Failures", "Capacity", "Contracts"
ROUTING, CALENDAR = "How the network routes", "Calendar"
METHOD, SEARCH, RELAXATION = "Method", "Search", "Lagrangian relaxation"

GUIDE = {
    FAILURES: (
        "A protected demand has a second route that shares no link, or no site, with its first. "
        "Dedicated backups have capacity of their own. Shared ones cost less: each link is sized "
        "only for the worst single failure, and may then run up to the failure cap."
    ),
    CAPACITY: (
        "The cap leaves headroom: at 70 %, a link of 10 carries at most 7. A duplex circuit "
        "carries its full speed each way, so it needs only the larger of the two; under sum both "
        "ways share it. Sizing by samples saves where pairs peak at different times."
    ),
    ROUTING: (
        "Single pins each demand to one route, and split to several: both need traffic "
        "engineering. Metric is for plain OSPF or IS-IS, where traffic takes the shortest paths. "
        "The plan then comes with the metrics to configure, unless you keep today's."
    ),
    CONTRACTS: (
        "Designs are compared by their cost: the monthly bill, with one-off charges and fees "
        "spread over the term. A quote that binds you for longer than the term is not used. "
        "Leaving out a carrier stops new orders from it; its circuits in service may stay."
    ),
    CALENDAR: (
        "With several periods the plan says what to order and cancel when, and the spend for each "
        "year. Circuits and routes change only between periods, and each period is sized for its "
        "last day. A circuit keeps the price at which it was ordered."
    ),
    METHOD: (
        "Classic is the 1990 Lagrangian relaxation, which chooses among the candidate routes. Auto "
        "opens with it, then searches all routes and proves a far better bound. Exact goes on to "
        "prove optimality on small problems."
    ),
    SEARCH: (
        "A run ends at its time limit, or sooner if it proves its design optimal. You can stop it "
        "at any time and keep the best so far. The result says how far from optimal that can be, "
        "and g there goes on from it."
    ),
    RELAXATION: (
        "Each iteration prices the links, which gives a lower bound (the dual) and a design (an "
        "upper bound). It then moves the prices by a step in proportion to lambda and to the gap "
        "between the two. Lambda is halved whenever the dual has stopped rising."
    ),
}
