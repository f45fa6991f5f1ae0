"""The parts of a self-contained HTML page. All text is escaped here."""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from trunkline.core.formats.reports.wording import decimals_for, in_column
from trunkline.core.formats.tables.sheet import Grid, Value, numeric_columns
from trunkline.core.support.text import printable

_STYLE = """
body{font:15px/1.5 system-ui,sans-serif;color:#1c2430}
body{max-width:62rem;margin:2rem auto;padding:0 1rem}
h1{margin-bottom:.2rem}h2{margin-top:2.2rem;font-size:1.2rem}
.figures{display:flex;flex-wrap:wrap;gap:1rem;margin:1.2rem 0}
.figures div{background:#eef2f7;border-radius:6px;padding:.6rem 1.1rem}
.figures b{display:block;font-size:1.5rem}.figures small{color:#4d5868}
.minor div{background:none;border:1px solid #dde3ea}.minor b{font-size:1.1rem}
.table{overflow-x:auto}table{border-collapse:collapse;width:100%}
th,td{padding:.3rem .6rem;border-bottom:1px solid #dde3ea;text-align:left}
th{border-bottom:2px solid #8794a5}.n{text-align:right;font-variant-numeric:tabular-nums}
svg{width:100%;height:auto;border:1px solid #dde3ea;border-radius:6px}
svg text{font:13px system-ui,sans-serif;fill:#1c2430}
svg text{paint-order:stroke;stroke:#fff;stroke-width:3px}
summary{cursor:pointer;margin-top:2rem;font-weight:bold;font-size:1.2rem}
"""
COLOURS = ("#b3261e", "#0b57d0", "#146c2e", "#8a5a00", "#7b1fa2", "#00696f")


def text(value: str) -> str:
    """`value`, safe anywhere in a page."""
    return escape(printable(value))


def figure(value: float) -> str:
    """A number with thousands separators."""
    if 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value:,.2f}".removesuffix(".00")


def page(title: str, parts: Iterable[str]) -> str:
    """A whole page. It has no scripts and loads nothing."""
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<title>{text(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{text(title)}</h1>\n" + "\n".join(parts) + "\n</body></html>\n"
    )


def heading(words: str) -> str:
    """A section heading."""
    return f"<h2>{text(words)}</h2>"


def paragraph(words: str) -> str:
    """A paragraph."""
    return f"<p>{text(words)}</p>"


class Tile(NamedTuple):
    """A headline figure."""

    name: str
    value: str
    unit: str = ""


def tiles(*figures: Tile, minor: bool = False) -> str:
    """A row of headline figures, or of `minor` ones."""
    boxes = (
        f"<div>{text(name)}<b>{text(value)}</b><small>{text(unit)}</small></div>"
        for name, value, unit in figures
    )
    return f'<div class="figures{" minor" * minor}">{"".join(boxes)}</div>'


def table(grid: Grid) -> str:
    """A table whose columns of numbers are aligned right."""
    header, *rows = grid
    numeric = numeric_columns(grid)
    decimals = list(map(decimals_for, zip(*grid, strict=True)))

    def line(tag: str, cells: Iterable[Value]) -> str:
        opening = (f"<{tag}>", f'<{tag} class="n">')
        shown = (
            in_column(cell, decimals[i], ",") if isinstance(cell, int | float) else text(cell or "")
            for i, cell in enumerate(cells)
        )
        pairs = zip(numeric, shown, strict=True)
        return "<tr>" + "".join(f"{opening[n]}{cell}</{tag}>" for n, cell in pairs) + "</tr>\n"

    head = line("th", (_capitalised(str(name).replace("_", " ")) for name in header))
    body = "".join(line("td", row) for row in rows)
    return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def _capitalised(name: str) -> str:
    return name if name == "ms" else name[:1].upper() + name[1:]
