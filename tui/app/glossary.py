"""The words that the app's help explains."""

GLOSSARY = {
    "DS-0": "One channel of 64 kbit/s: a telephone call. The thesis counts traffic in these.",
    "T1": "A circuit of 24 channels (1.544 Mbit/s). A fractional T1 has 6, 12 or 18.",
    "T3": "A circuit of 672 channels, or 28 T1s (44.736 Mbit/s), for the price of about ten.",
    "cross-connect": "The switch at a site that passes channels from one circuit to another, so "
    "that traffic can go through the site.",
    "demand": "The traffic between two sites. It takes one route and is never split.",
    "upper bound": "The cost of the best design found.",
    "dual": "The cost of an easier problem, with one rule replaced by prices. No design costs "
    "less, so the best dual is the lower bound.",
    "multiplier": "The price U that the classic method puts on a channel of a link.",
    "lambda": (
        "The factor that scales each step of the multipliers. It halves when the dual stalls."
    ),
    "gap": "(cost - lower bound) / cost: the most that a better design could save.",
    "backup": "A second route, sharing no link with the first, with capacity of its own.",
}
