"""The parts of a self-contained HTML page, and its look. All text is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from html import escape

from trunkline.core.formats.reports.wording import decimals_for, in_column
from trunkline.core.formats.tables.sheet import Grid, Value, numeric_columns
from trunkline.core.support.text import printable

INK, MUTED, RULE = "#1b2430", "#566170", "#d9dfe7"
BLUE, GREEN, RED, AMBER, GREY = "#1d4f9c", "#17703a", "#b3261e", "#9a6200", "#8793a3"
COLOURS = (BLUE, GREEN, AMBER, "#7b2fa2", "#00707a", RED)

_STYLE = f"""
:root{{--ink:{INK};--muted:{MUTED};--rule:{RULE};--blue:{BLUE};--green:{GREEN};--red:{RED};
--amber:{AMBER}}}"""
_STYLE += """
html{font:16px/1.5 system-ui,-apple-system,"Segoe UI",Roboto,sans-serif;color-scheme:only light}
body{color:var(--ink);background:#fff;max-width:54rem;margin:2.5rem auto;padding:0 1.1rem;
overflow-wrap:break-word;print-color-adjust:exact;-webkit-print-color-adjust:exact}
header{display:flex;flex-wrap:wrap;justify-content:space-between;gap:0 2rem;color:var(--muted);
border-bottom:3px solid var(--blue);padding-bottom:.4rem}
header b{color:var(--blue);min-width:0}
h1{font-size:1.5rem;line-height:1.3;font-weight:600;margin:1.4rem 0}
h2,summary{font-size:1.15rem;font-weight:600;color:var(--blue);margin:2.2rem 0 .5rem}
h3{font-size:1rem;margin:1.5rem 0 .2rem}
summary{cursor:pointer;margin-top:1.2rem}
p,ul{margin:.5rem 0}ul{padding-left:1.2rem}li{margin:.2rem 0}
dl{display:grid;grid-template-columns:auto 1fr;gap:.2rem 1.2rem}
dt{color:var(--muted)}dd{margin:0;min-width:0}
small,figcaption,footer{display:block;color:var(--muted);font-size:.85rem}
footer{border-top:1px solid var(--rule);margin-top:2.5rem;padding-top:.5rem}
.lead{display:flex;flex-wrap:wrap;align-items:center;justify-content:space-between;gap:1rem 2rem}
.lead>div{flex:1 1 13rem;min-width:0}.lead figure{flex:0 1 28rem;min-width:0}
.lead strong{display:block;font-size:2.6rem;line-height:1.15;letter-spacing:-.02em}
.lead strong span{font-size:1.2rem;font-weight:500;letter-spacing:0}
.notice{border-left:4px solid var(--amber);background:#fdf7ea;padding:.5rem .9rem;margin:1rem 0}
figure{margin:.6rem 0}svg{display:block;width:100%;height:auto;margin:auto}
svg text{font-size:13px;fill:var(--ink);paint-order:stroke;stroke:#fff;stroke-width:3px;
stroke-linejoin:round}
svg .on-colour{stroke:none}svg .minor{fill:var(--muted)}svg .major{font-weight:600}
.key{display:flex;flex-wrap:wrap;justify-content:center;gap:.1rem 1.4rem;margin-top:.4rem}
.key span{color:var(--ink)}figcaption{text-align:center}
.key svg{display:inline;width:2.2rem;height:.7rem;margin-right:.4rem}
.scroll,.cards{overflow-x:auto}
table{border-collapse:collapse;width:100%;font-size:.9rem;margin:.4rem 0}
th,td{padding:.28rem .5rem;border-bottom:1px solid var(--rule);text-align:left;vertical-align:top}
th{color:var(--muted);font-weight:600;border-bottom:1.5px solid var(--muted);vertical-align:bottom}
th:first-child,td:first-child{padding-left:0}th:last-child,td:last-child{padding-right:0}
.n{text-align:right;font-variant-numeric:tabular-nums}td.n,.whole{white-space:nowrap}
.total td{font-weight:600;border-top:1.5px solid var(--muted);border-bottom:0}
.order td:first-child{color:var(--green);font-weight:600}
.cancel td:first-child{color:var(--red);font-weight:600}
.late td:nth-child(2){color:var(--red);font-weight:600}
.tabs{display:flex;flex-wrap:wrap;gap:.3rem;margin-top:1.2rem}
.tabs>input{position:absolute;opacity:0}
.tabs>label{border:1px solid var(--rule);border-radius:.3rem;padding:.15rem .7rem;cursor:pointer}
.tabs>input:checked+label{background:var(--blue);color:#fff}
.tabs>input:focus-visible+label{outline:2px solid var(--ink)}
.tabs>section{display:none;order:1;width:100%}.tabs>input:checked+label+section{display:block}
.tabs h3{margin-top:.5rem}.tabs summary{font-size:1rem}
@media screen and (max-width:36rem){body{margin:1rem auto}h1{font-size:1.2rem}
table{font-size:.8rem}th,td{padding:.25rem .3rem}
.cards thead,.cards td:empty{display:none}.cards table,.cards tbody{display:block}
.cards tr{display:flex;flex-wrap:wrap;gap:0 .9rem;padding:.4rem 0;
border-top:1px solid var(--rule)}
.cards td{border:0;padding:0;min-width:0;text-align:left}
.cards td:first-child{flex-basis:100%;font-weight:600}
.cards td+td::before{content:attr(data-name) " ";color:var(--muted)}}
@page{margin:16mm 15mm;
@bottom-right{content:counter(page) " / " counter(pages);font:8pt sans-serif;color:#566170}}
@media print{html{font-size:10pt}body{max-width:none;margin:0;padding:0}
h2{margin-top:1.5rem}h2,h3,h2+p,h3+p{break-after:avoid}
small{break-before:avoid}
figure,tr,li,p,.lead{break-inside:avoid}.total{break-before:avoid}
.scroll,.cards{overflow:visible}td{overflow-wrap:anywhere}
table{font-size:.85rem}th,td{padding:.2rem .4rem}
.tabs,.tabs>section{display:block}.tabs>label{display:none}
figure svg{max-height:92mm}svg[aria-label^=Timeline]{max-height:none}
details:not([open]){display:none}}
"""
_WHOLE = 14  # characters of a cell that is never broken across lines


def text(value: str) -> str:
    """`value`, safe anywhere in a page."""
    return escape(printable(value))


def day(when: date) -> str:
    """Such as "3 May 2027"."""
    return f"{when.day} {when:%B %Y}"


def page(title: str, parts: Iterable[str]) -> str:
    """A whole page, under its title and today's date. It has no scripts and loads nothing."""
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    today = date.today()
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<title>{text(title)}</title><style>{_STYLE}</style></head>\n"
        f'<body><header><b>{text(title)}</b><time datetime="{today}">{day(today)}</time></header>\n'
        + "\n".join(filter(None, parts))
        + "\n</body></html>\n"
    )


def element(tag: str, words: str, kind: str = "") -> str:
    """Text in an element of this class. Without words there is no element."""
    return words and f"<{tag}{_classed(kind)}>{text(words)}</{tag}>"


def heading(words: str, level: int = 2) -> str:
    """A section heading."""
    return element(f"h{level}", words)


def paragraph(*sentences: str) -> str:
    """A paragraph of those that are not empty."""
    return element("p", " ".join(filter(None, sentences)))


def bullets(items: Iterable[str]) -> str:
    """A list."""
    return f"<ul>{''.join(element('li', item) for item in items)}</ul>"


def terms(items: Iterable[tuple[str, str]]) -> str:
    """Labels, each with its words beside it."""
    return (
        f"<dl>{''.join(element('dt', label) + element('dd', words) for label, words in items)}</dl>"
    )


def folded(title: str, content: str) -> str:
    """A section that a click opens, and that is printed only if it is open."""
    return f"<details>{element('summary', title)}{content}</details>"


def tabs(contents: Mapping[str, str]) -> str:
    """Sections of which a click or an arrow key shows one. All are printed. A page has one set."""
    parts = (
        f'<input type="radio" name="tab" id="tab{at}"{" checked" * (not at)}>'
        f'<label for="tab{at}">{text(title)}</label><section>{content}</section>'
        for at, (title, content) in enumerate(contents.items())
    )
    return f'<div class="tabs">{"".join(parts)}</div>'


def table(grid: Grid, kinds: Sequence[str] = ()) -> str:
    """A table whose columns of numbers are aligned right.

    If its rows have `kinds`, which are their classes, a phone shows each row as a card.
    """
    header, *rows = grid
    names = [_capitalised(str(name).replace("_", " ")) for name in header]
    numeric = numeric_columns(grid)
    decimals = list(map(decimals_for, zip(*grid, strict=True)))

    def cell(tag: str, at: int, value: Value) -> str:
        words = in_column(value, decimals[at], ",") if isinstance(value, int | float) else value
        if not words:
            return f"<{tag}></{tag}>"
        is_whole = len(words) <= _WHOLE and (tag == "td" or " " not in words)
        kind = " ".join(["n"] * numeric[at] + ["whole"] * is_whole)
        name = f' data-name="{text(names[at])}"' if kinds and tag == "td" else ""
        return f"<{tag}{_classed(kind)}{name}>{text(words)}</{tag}>"

    def line(tag: str, cells: Iterable[Value], kind: str = "") -> str:
        content = "".join(cell(tag, at, value) for at, value in enumerate(cells))
        return f"<tr{_classed(kind)}>{content}</tr>\n"

    body = "".join(line("td", row, kinds[at] if kinds else "") for at, row in enumerate(rows))
    content = f"<thead>{line('th', names)}</thead><tbody>{body}</tbody>"
    return f'<div class="{"cards" if kinds else "scroll"}"><table>{content}</table></div>'


def _classed(kind: str) -> str:
    return kind and f' class="{kind}"'


def _capitalised(name: str) -> str:
    return name if name == "ms" else name[:1].upper() + name[1:]
