"""An audit as one HTML page."""

from collections.abc import Iterator

from trunkline.core.analysis.audit import Audit
from trunkline.core.formats.reports import audit_words, html, wording
from trunkline.core.formats.reports.audit_words import Fullness
from trunkline.core.formats.reports.svg import Stroke
from trunkline.core.formats.reports.svg_map import DrawnLink, draw_links
from trunkline.core.support.text import percent
from trunkline.core.version import VERSION

_ROWS_IN_SIGHT = 12
_STROKES = {
    stroke.name: stroke
    for stroke in (
        Stroke(Fullness.OVER, html.RED, 5),
        Stroke(Fullness.OVER_IN_A_FAILURE, "#d97706", 3.5, "9 3"),
        Stroke(Fullness.BUSY, html.BLUE, 2.6),
        Stroke(Fullness.FINE, html.GREY, 1.3),
    )
}


def write_audit_page(audit: Audit) -> str:
    """The verdict and its figures, the map, the fullest links and the worst failures."""
    problem, is_harmed = audit.problem, bool(audit_words.harmful(audit))
    return html.page(
        f"Network audit: {problem.name}",
        [
            html.heading(audit_words.verdict(audit), 1),
            *_figures(audit),
            _map(audit),
            *_sections(audit),
            html.element("small", " ".join(audit_words.FAILURE_KEY) * is_harmed),
            html.heading("What was assumed"),
            html.bullets(
                (
                    f"{audit_words.subject(audit)}.",
                    *audit_words.assumptions(audit),
                    *audit.notes,
                    *problem.notes,
                )
            ),
            html.element("footer", f"Audited with Trunkline {VERSION}."),
        ],
    )


def _figures(audit: Audit) -> Iterator[str]:
    """The findings that are a utilisation lead, in large type."""
    shares = [audit.max_utilisation] + [audit.worst_utilisation] * bool(audit.failures)
    findings = audit_words.findings(audit)
    parts = (
        f"<div>{label}<strong>{100 * share:.1f} <span>%</span></strong>"
        f"{html.element('small', words.removeprefix(percent(share)).lstrip(', '))}</div>"
        for share, (label, words) in zip(shares, findings, strict=False)
    )
    yield f'<div class="lead">{"".join(parts)}</div>'
    yield html.terms(findings[len(shares) :])


def _map(audit: Audit) -> str:
    classes, links = audit_words.fullness(audit), {}
    for use in audit.links:
        worst = f", at worst {percent(use.worst_utilisation)}" * bool(use.worst_failure)
        links[use.link] = DrawnLink(_STROKES[classes[use.link]], percent(use.utilisation) + worst)
    return draw_links(audit.problem, list(_STROKES.values()), links)


def _sections(audit: Audit) -> Iterator[str]:
    """A long table has its first rows in sight, and the others a click away."""
    for title, (header, *rows) in audit_words.sections(audit).items():
        shown = len(rows) if len(rows) <= 2 * _ROWS_IN_SIGHT else _ROWS_IN_SIGHT
        yield html.heading(wording.titled(audit.problem, title, [header]))
        yield html.table([header, *rows[:shown]])
        if rest := rows[shown:]:
            yield html.folded(f"The other {len(rest):,}", html.table([header, *rest]))
