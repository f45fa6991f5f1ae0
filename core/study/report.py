"""A study's files: CSV tables and an HTML report."""

from pathlib import Path

from trunkline.core.formats.reports import charts, html
from trunkline.core.formats.tables.csv_file import write_csv
from trunkline.core.formats.writing import write_files
from trunkline.core.study.summary import Outcomes, Summary, cell_table

_NOTES = "What was assumed, and what is left out"


def report_files(folder: Path) -> list[Path]:
    """The files that `write_study` makes."""
    return [folder / name for name in ("study.html", "study.csv", "tables.csv")]


def write_study(outcomes: Outcomes, summary: Summary, folder: Path) -> None:
    """The report, every cell's figures, and the report's tables."""
    parts = [html.heading(summary.title, 1), html.paragraph(summary.subject)]
    for section in summary.sections:
        parts += [
            html.heading(section.title),
            html.table(section.grid),
            html.element("small", section.note),
        ]
    for chart in summary.charts:
        parts += [html.heading(chart.title), charts.lines(chart.title, chart.lines)]
    tables = [row for section in summary.sections for row in ((section.title,), *section.grid, ())]
    if notes := next(iter(outcomes)).problem.notes:
        parts += [html.heading(_NOTES), html.bullets(notes)]
        tables += [(text,) for text in (_NOTES, *notes)]
    contents = (
        html.page("Trunkline study", parts).encode("utf-8", "replace"),
        write_csv(cell_table(outcomes)),
        write_csv(tables),
    )
    write_files(dict(zip(report_files(folder), contents, strict=True)))
