"""A result as one HTML page with a map, for whoever signs the order."""

from collections import Counter

import numpy as np

from trunkline.core.design import circuit_classes
from trunkline.core.formats.reports import html
from trunkline.core.formats.reports.tables import load_table, order_table, route_table
from trunkline.core.result import Result
from trunkline.core.routing.geometry import layout
from trunkline.core.support.text import counted, percent

_WIDTH, _MARGIN = 960, 70
_DASHES = ("none", "none", "9 4", "2 4", "12 3 2 3")


def write_report(result: Result) -> str:
    """The figures, the map, the order list, link loads and routes."""
    problem, design = result.problem, result.design
    figures = {
        "Cost": html.figure(result.cost),
        "Lower bound": html.figure(result.lower_bound),
        "Gap": percent(result.gap),
        "Links": str(len(design.leases)),
    }
    totals: Counter[str] = Counter()
    for lease in design.leases.values():
        totals.update({circuit.name: count for circuit, count in lease.circuits})
    notes = dict.fromkeys([*(k.tariff.note for k in problem.links), *problem.notes, *result.notes])
    loads = [
        (*row[:6], percent(row[6], 0) if isinstance(row[6], float) else row[6], row[7])
        for row in load_table(problem, design)
    ]
    protected = sum(map(bool, design.backups))
    return html.page(
        f"Network design: {problem.name}",
        [
            html.paragraph(
                f"{counted(len(problem.sites), 'site')} and "
                f"{counted(len(problem.demands), 'demand')}"
                + (f", {protected} with a {problem.disjoint}-disjoint backup" if protected else "")
                + f". Designed by Trunkline's {result.method} method in {result.seconds:.1f} s."
            ),
            '<div class="figures">',
            *(f"<div>{name}<b>{value}</b></div>" for name, value in figures.items()),
            "</div>",
            html.paragraph(result.guarantee),
            _map(result),
            html.heading("Circuits to order"),
            html.paragraph(
                f"In all: {', '.join(f'{n} x {c}' for c, n in totals.items()) or 'none'}."
            ),
            html.table(order_table(problem, design)),
            *(html.paragraph(f"Note: {note}") for note in notes if note),
            html.heading("Link loads"),
            html.table(loads),
            "<details><summary>Routes</summary>",
            html.table(route_table(problem, design)),
            "</details>",
        ],
    )


def _map(result: Result) -> str:
    problem = result.problem
    spots = layout(problem) * (1, -1)
    spots -= spots.min(axis=0)
    extent = np.maximum(spots.max(axis=0), 1e-12)
    spots *= min((_WIDTH - 2 * _MARGIN) / extent[0], 560 / extent[1])
    spots += ((_WIDTH - spots[:, 0].max()) / 2, 40)
    height = spots[:, 1].max() + 80
    names, class_of = circuit_classes(result.design)

    def stroke(rank: int) -> str:
        colour = html.COLOURS[rank % len(html.COLOURS)]
        dashes = _DASHES[min(rank, len(_DASHES) - 1)]
        return f'stroke="{colour}" stroke-width="{2 if rank else 4.5}" stroke-dasharray="{dashes}"'

    parts = [f'<svg viewBox="0 0 {_WIDTH} {height:.0f}" role="img" aria-label="Network map">']
    for index, rank in sorted(class_of.items(), key=lambda item: -item[1]):
        link, lease = problem.links[index], result.design.leases[index]
        (x1, y1), (x2, y2) = spots[link.a], spots[link.b]
        parts.append(
            f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" {stroke(rank)}>'
            f"<title>{html.text(f'{problem.pair(link)}: {lease.label}')}</title></line>"
        )
    taken = [(x - 6, y - 6, x + 6, y + 6) for x, y in spots.tolist()]
    for site, (x, y) in zip(problem.sites, spots.tolist(), strict=True):
        left, base = _label_spot(x, y, 7.2 * len(site.name), taken)
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="#1c2430"/>')
        parts.append(f'<text x="{left:.1f}" y="{base:.1f}">{html.text(site.name)}</text>')
    for rank, name in enumerate(names):
        x, y = 20 + 150 * rank, height - 20
        parts.append(f'<line x1="{x}" y1="{y:.0f}" x2="{x + 36}" y2="{y:.0f}" {stroke(rank)}/>')
        parts.append(f'<text x="{x + 44}" y="{y + 4:.0f}">{html.text(name)}</text>')
    return "\n".join([*parts, "</svg>"])


def _label_spot(
    x: float, y: float, width: float, taken: list[tuple[float, float, float, float]]
) -> tuple[float, float]:
    """The corner of the site where its label covers the fewest others. Adds it to `taken`."""

    def crowding(box: tuple[float, float, float, float]) -> int:
        hits = (box[0] < t[2] and t[0] < box[2] and box[1] < t[3] and t[1] < box[3] for t in taken)
        return sum(hits) + 9 * (box[0] < 0 or box[2] > _WIDTH)

    corners = [(left, top) for top in (y - 20, y + 6) for left in (x + 7, x - 7 - width)]
    box = min(((left, top, left + width, top + 14) for left, top in corners), key=crowding)
    taken.append(box)
    return box[0], box[3] - 2
