"""A study's files: CSV tables and an HTML report."""

from pathlib import Path

from trunkline.core.formats.reports import html
from trunkline.core.formats.tables.csv_file import write_csv
from trunkline.core.formats.writing import write_files
from trunkline.core.study.summary import Chart, Outcomes, Summary, cell_table
from trunkline.core.support.text import short

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 960, 340, 70, 780, 20, 300


def report_files(folder: Path) -> list[Path]:
    """The files that `write_study` makes."""
    return [folder / name for name in ("study.html", "study.csv", "tables.csv")]


def write_study(outcomes: Outcomes, summary: Summary, folder: Path) -> None:
    """The report, every cell's figures, and the report's tables."""
    parts = [html.paragraph(summary.subject)] if summary.subject else []
    for section in summary.sections:
        parts += [
            html.heading(section.title),
            html.table(section.grid),
            html.paragraph(section.note),
        ]
    for chart in summary.charts:
        parts += [html.heading(chart.title), _svg(chart)]
    tables = [row for section in summary.sections for row in ((section.title,), *section.grid, ())]
    contents = (
        html.page(summary.title, parts).encode("utf-8", "replace"),
        write_csv(cell_table(outcomes)),
        write_csv(tables),
    )
    write_files(dict(zip(report_files(folder), contents, strict=True)))


def _svg(chart: Chart) -> str:
    points = [point for line in chart.lines.values() for point in line]
    if not points:
        return ""
    across, top = sorted({x for x, _ in points}), max(y for _, y in points) or 1.0

    def place(x: float, y: float) -> tuple[float, float]:
        share = (x - across[0]) / ((across[-1] - across[0]) or 1)
        return round(_LEFT + share * (_RIGHT - _LEFT), 1), round(
            _BOTTOM - y / top * (_BOTTOM - _TOP), 1
        )

    parts = [
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{html.text(chart.title)}">'
    ]
    for value in (top * quarter / 4 for quarter in range(5)):
        y = place(0, value)[1]
        parts.append(f'<path d="M{_LEFT} {y}H{_RIGHT}" stroke="#dde3ea"/>')
        parts.append(f'<text x="{_LEFT - 10}" y="{y + 4}" text-anchor="end">{short(value)}</text>')
    for x in across:
        parts.append(
            f'<text x="{place(x, 0)[0]}" y="{_BOTTOM + 24}" text-anchor="middle">{x:g}</text>'
        )
    for rank, (name, line) in enumerate(chart.lines.items()):
        colour, spots = html.COLOURS[rank % len(html.COLOURS)], [place(*point) for point in line]
        path = " ".join(f"{x},{y}" for x, y in spots)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
        key = (_RIGHT + 30, _TOP + 22 * rank)
        parts += [f'<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>' for x, y in (*spots, key)]
        parts.append(f'<text x="{key[0] + 10}" y="{key[1] + 4}">{html.text(name)}</text>')
    return "\n".join([*parts, "</svg>"])
