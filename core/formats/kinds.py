"""Naming the kinds of file that Trunkline does not read, and saying what to do with them."""

import re

from trunkline.core.errors import InputError

_AS_TABLES = "save its tables as CSV or xlsx"
_AS_GRAPH = "save it as GraphML, GML or node-link JSON"
_UNPACK = "unpack it first"

_BY_FIRST_BYTES = (
    (rb"%PDF-", "a PDF document", _AS_TABLES),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP", "a picture", _AS_TABLES),
    (rb"\x1f\x8b", "a gzip archive", _UNPACK),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a compressed archive", _UNPACK),
    (rb".{257}ustar", "a tar archive", _UNPACK),
    (rb"SQLite format 3\x00", "an SQLite database or GeoPackage", _AS_TABLES),
    (rb"....Standard (Jet|ACE) DB", "an Access database", _AS_TABLES),
    (rb"PAR1[\x00-\x1f]", "a Parquet file", _AS_TABLES),
    (rb"\x00\x00\x27\x0a\x00", "a shapefile", _AS_TABLES),
    (rb"\x89HDF|MATLAB \d\.\d MAT", "a MATLAB or HDF5 file", _AS_TABLES),
    (rb"\x93NUMPY|\x80[\x02-\x05]", "a NumPy array or Python pickle", _AS_TABLES),
    (
        rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\n\r\r\n\x00",
        "a packet capture",
        "sum it up by pair first",
    ),
    (rb"\{\\rtf", "an RTF document", _AS_TABLES),
)
_BY_TEXT = (
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file itself"),
    (r"(?i)(<\?xml[^>]*>\s*)?<(!doctype html|html|table)\b", "a web page", _AS_TABLES),
    (r"<[^\0]{0,600}?<?\bkml\b", "a KML map", _AS_TABLES),
    (r"<[^\0]{0,600}?<?\bgexf\b", "a GEXF graph", _AS_GRAPH),
    (r"(<[?!][^>]*>\s*)*<(svg|mxfile)\b", "a drawing", _AS_TABLES),
    (r"(<[?!][^>]*>\s*)*<(\w+:)?Workbook\b", "an Excel 2003 XML workbook", "save it as xlsx"),
    (r"(<[?!][^>]*>\s*)*<office:document\b", "a flat OpenDocument file", "save it as ods or xlsx"),
    # SNDlib's root is <network> too, but has elements where Net2Plan has attributes.
    (
        r"(<[?!][^>]*>\s*)*<network\b[^\0]*<(layer\s|node\s[^>]*\bxCoord=)",
        "a Net2Plan design",
        _AS_TABLES,
    ),
    (
        r"(<[?!][^>]*>\s*)*<network\s[^>]*\b(description|nextElementId)=",
        "a Net2Plan design",
        _AS_TABLES,
    ),
    (r"(<[?!][^>]*>\s*)*<domain\s[^>]*\bASID=", "a TOTEM topology", _AS_TABLES),
    (r"(<[?!][^>]*>\s*)*<(TrafficMatrixFile|IntraTM)\b", "a TOTEM traffic matrix", _AS_TABLES),
    (r"(<[?!][^>]*>\s*)*<osm\b", "OpenStreetMap data", _AS_TABLES),
    (r'\{[^\0]{0,1000}?"type"\s*:\s*"Feature(Collection)?"', "GeoJSON", _AS_TABLES),
    (r'\[\s*(\{\s*"|\[\s*[\d"-])', "a JSON list", _AS_TABLES),
    (r'(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*\{', "a Graphviz graph", _AS_GRAPH),
    (r"(?i)\*(vertices|network)\s", "a Pajek graph", _AS_GRAPH),
    (r"Topology: \( ?\d+ Nodes", "a BRITE topology", _AS_GRAPH),
    (r"BEGIN:VCALENDAR", "an iCalendar file", "open the .json of its result"),
    (r"%%MatrixMarket", "a Matrix Market file", _AS_TABLES),
    (r"NAME ?:[^\0]{0,500}\nDIMENSION ?:", "a TSPLIB instance", _AS_TABLES),
    (r"(\*.*\n)*NAME\b.*\n(OBJSENSE\s+\w+\n)?ROWS\n", "an MPS programme", "open its problem"),
    (r"(?i)(\\.*\n)*(minimi[sz]e|maximi[sz]e)\s*\n", "an LP programme", "open its problem"),
    (r"(#.*\n|\n)*(---\s*\n\w+:|%YAML|\w+:\s*\n +(- |\w+:))", "YAML", _AS_TABLES),
)


def refuse_other_bytes(data: bytes, place: str) -> None:
    """Raise InputError if the file is of a binary kind that is known and not read."""
    for pattern, kind, advice in _BY_FIRST_BYTES:
        if re.match(pattern, data[:300], re.DOTALL):
            raise _not_read(place, kind, advice)


def refuse_other_text(text: str, place: str) -> None:
    """Raise InputError if the text is in a format that is known and not read."""
    for pattern, kind, advice in _BY_TEXT:
        if re.match(pattern, text[:2000].lstrip()):
            raise _not_read(place, kind, advice)


def _not_read(place: str, kind: str, advice: str) -> InputError:
    return InputError(f"{place}: this is {kind}, which Trunkline does not read; {advice}")
