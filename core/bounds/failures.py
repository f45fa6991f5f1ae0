"""What is left of a design after the failure of its most useful link.

Failures are never routed one by one: a relaxation that leases a tenth of ten links would lose only
a tenth in each. But if links of worths w meet a need n without the best of them, m, then all are
worth at least n + m. So the sum of w x n / (w + n) is at least (n + m) x n / (m + n), which is n.
That holds whichever link is the best, and so it binds a tenth of a link as it does a whole one.
"""

import numpy as np

from trunkline.core.bounds.cuts import whole_circuits
from trunkline.core.support.arrays import Floats


def share_kept(worth: Floats, need: Floats | float) -> Floats:
    """The share of its worth that a link keeps, towards a need that is at most `need`."""
    return 1 / (1 + worth / need)


def after_a_failure(
    traffic: Floats, circuit: float, larger: float, sizes: Floats
) -> tuple[Floats, Floats]:
    """As `whole_circuits`, for cuts that must hold the traffic without any one of their links.

    `larger` is the size of the next circuit up, which is counted most closely; or infinite.
    """
    circuits, worth = whole_circuits(traffic, circuit, sizes)
    n = circuits[:, None]
    # If the best link is worth a circuit or more, no smaller one need count for more than it is.
    counted = worth * (n + 1) / (np.maximum(worth, 1) + n)
    # Otherwise all are small, and meet the same cut without rounding.
    unrounded = (n + 1) * sizes / (sizes + traffic[:, None].clip(1e-100))
    counted = np.where(worth < 1, np.maximum(counted, unrounded), counted)
    if larger < np.inf:
        piece = np.ceil(larger / circuit * (1 - 1e-9))
        counted = np.where((n > piece) & (worth >= 1), _in_pieces(n, worth, piece), counted)
    return circuits + (circuits > 0), counted


def _in_pieces(need: Floats, worth: Floats, piece: float) -> Floats:
    """Worths that sum to `need` + 1, if each link is taken as pieces that fail one at a time.

    Say that j pieces are worth `each` or more. The smaller ones count in full, and make up what
    j - 1 whole pieces leave of the need. `each` is the least that reaches the sum for every j.
    """
    fitting = np.floor(need / piece)
    each = np.maximum((fitting * piece + 1) / (fitting + 1), (need + 1) / (fitting + 2))
    whole = np.floor(worth / piece)
    return np.asarray(whole * each + np.minimum(worth - whole * piece, each))
