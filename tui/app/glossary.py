"""The words that the app's help explains."""

GLOSSARY = {
    "demand": "The traffic between two sites. By default it is pinned to one route.",
    "link": "A pair of sites between which circuits can be leased.",
    "quote": "A carrier's price for a circuit on one link. It replaces the price list there.",
    "in service": "A circuit leased today. It is kept at its price, or cancelled for its fee.",
    "monthly bill": "What the carriers charge each month.",
    "one-off": "What is paid once: charges for ordering, and fees for cancelling.",
    "cost": "The monthly bill, with one-off charges spread over the months of the term. It is what "
    "Trunkline makes least.",
    "calendar": "A plan that cuts the term into periods, and says what to order and cancel when. "
    "Its cost is all that is paid, divided by the months of the term.",
    "use": "A link's load as a share of its capacity. The utilisation cap limits it.",
    "backup": "A second route that no single failure cuts along with the first. A dedicated one "
    "has capacity of its own; shared ones have enough for the worst failure.",
    "risk group": "Links that fail together, such as those in one duct.",
    "metric": "A link's length to OSPF or IS-IS, which send traffic along the shortest paths.",
    "traffic engineering": "Pinning demands to routes, as with MPLS-TE or segment routing.",
    "upper bound": "The cost of the best design found.",
    "lower bound": "A cost that no design can beat.",
    "gap": "(cost - lower bound) / cost: the most that a better design could save.",
    "dual": "The cost of the Lagrangian relaxation: an easier problem, with one rule replaced by "
    "prices. No design costs less, so the best dual is the lower bound.",
    "multiplier": "The price U that the classic method puts on a channel of a link.",
    "lambda": (
        "The factor that scales each step of the multipliers. It halves when the dual stalls."
    ),
    "DS-0": "One channel of 64 kbit/s: a telephone call. The thesis counts traffic in these.",
    "T1": "A circuit of 24 channels (1.544 Mbit/s). A fractional T1 has 6, 12 or 18.",
    "T3": "A circuit of 672 channels, or 28 T1s (44.736 Mbit/s), for the price of about ten.",
    "cross-connect": "The switch at a site that passes channels from one circuit to another, so "
    "that traffic can go through the site.",
}
