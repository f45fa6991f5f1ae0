"""Small workbooks, written as XML so that a test can say exactly what a cell stores."""

import io
import zipfile
from xml.sax.saxutils import quoteattr

TRANSITIONAL = (
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
)
STRICT = (
    "http://purl.oclc.org/ooxml/spreadsheetml/main",
    "http://purl.oclc.org/ooxml/officeDocument/relationships",
)
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def _xlsx_cell(value):
    if not isinstance(value, str):
        return "<c/>" if value is None else f"<c><v>{value}</v></c>"
    return value if value.startswith("<") else f'<c t="inlineStr"><is><t>{value}</t></is></c>'


def xlsx_parts(sheets, *, hidden=(), merges=(), calc="", formats=(), strings="", strict=False):
    """A cell is a number, a text, None or its own XML. Style 1 has the first of the `formats`."""
    main, related = STRICT if strict else TRANSITIONAL
    merged = "".join(f'<mergeCell ref="{ref}"/>' for ref in merges)
    kinds = {"workbook": "sheet.main", "styles": "styles", "strings": "sharedStrings"}
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
        + "".join(
            f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE}.{kind}+xml"/>'
            for part, kind in kinds.items()
        )
        + "</Types>",
        "xl/strings.xml": f'<sst xmlns="{main}">{strings}</sst>',
        "xl/styles.xml": f'<styleSheet xmlns="{main}"><numFmts>'
        + "".join(
            f"<numFmt numFmtId='{n}' formatCode={quoteattr(f)}/>"
            for n, f in enumerate(formats, 200)
        )
        + "</numFmts><cellXfs><xf/>"
        + "".join(f'<xf numFmtId="{n}"/>' for n, _ in enumerate(formats, 200))
        + "</cellXfs></styleSheet>",
    }
    listed = links = ""
    for n, (name, rows) in enumerate(sheets.items(), 1):
        state = "veryHidden" if name in hidden else "visible"
        listed += f'<sheet name="{name}" sheetId="{n}" state="{state}" r:id="r{n}"/>'
        links += f'<Relationship Id="r{n}" Type="{related}/worksheet" Target="s{n}.xml"/>'
        body = "".join(f"<row>{''.join(map(_xlsx_cell, row))}</row>" for row in rows)
        parts[f"xl/s{n}.xml"] = (
            f'<worksheet xmlns="{main}"><sheetData>{body}</sheetData>'
            f"<mergeCells>{merged * (n == 1)}</mergeCells></worksheet>"
        )
    conformance = 'conformance="strict"' * strict
    return parts | {
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{related}" {conformance}>'
        f"<workbookPr/><sheets>{listed}</sheets><calcPr {calc}/></workbook>",
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">{links}'
        "</Relationships>",
    }


def ods_cell(attributes="", shown=None):
    text = "" if shown is None else f"<text:p>{shown}</text:p>"
    return f"<table:table-cell {attributes}>{text}</table:table-cell>"


def ods_number(value, shown=None, more=""):
    return ods_cell(f'office:value-type="float" office:value="{value}" {more}', shown)


def _ods_cell(value):
    if not isinstance(value, str):
        return ods_cell() if value is None else ods_number(value, value)
    return value if value.startswith("<") else ods_cell('office:value-type="string"', value)


def ods_parts(sheets, *, hidden=(), repeats=1, styles=""):
    """As `xlsx_parts`. Blank cells and rows run to the edge, and the last row `repeats`."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    spaces += ' xmlns:number="urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0"'
    blanks = ods_cell('table:number-columns-repeated="16000"')
    tables = ""
    for name, rows in sheets.items():
        counts = [*[1] * (len(rows) - 1), repeats, 1_000_000]
        tables += f'<table:table table:name="{name}" table:style-name="t{int(name in hidden)}">'
        for row, count in zip([*rows, []], counts, strict=True):
            tables += f'<table:table-row table:number-rows-repeated="{count}">'
            tables += f"{''.join(map(_ods_cell, row))}{blanks}</table:table-row>"
        tables += "</table:table>"
    return {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "styles.xml": f"<office:document-styles {spaces}><office:styles>{styles}</office:styles>"
        "</office:document-styles>",
        "content.xml": f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="t1"><style:table-properties table:display="false"/></style:style>'
        f"</office:automatic-styles><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>",
    }
