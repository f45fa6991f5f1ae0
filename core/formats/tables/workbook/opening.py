"""Telling a workbook's format from its content, and choosing the sheets to read."""

import io
import warnings
import zipfile

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.layout.finding import role_by_headings
from trunkline.core.formats.tables.layout.headers import role_named
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.workbook.ods import read_ods
from trunkline.core.formats.tables.workbook.page import Book
from trunkline.core.formats.tables.workbook.xls import read_xls

MOST_UNPACKED_BYTES = 128 * 2**20

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PASSWORD = "protected by a password; save a copy without one"
# A part that gives away a file of another kind.
_OTHER_ZIPS = {
    "xl/workbook.bin": "a binary Excel workbook (.xlsb); save it as .xlsx",
    "Index/Document.iwa": "an Apple Numbers, Pages or Keynote file; export it as .xlsx",
    "word/document.xml": "a Word document, not a workbook",
    "ppt/presentation.xml": "a PowerPoint presentation, not a workbook",
    "visio/document.xml": "a Visio drawing, not a workbook",
    "doc.kml": "a map (.kmz), which is not read; list its places in a sites table",
    "encrypted-package": _PASSWORD,
}
_OTHER_COMPOUNDS = {
    "EncryptedPackage": _PASSWORD,
    "WordDocument": _OTHER_ZIPS["word/document.xml"],
    "PowerPoint Document": _OTHER_ZIPS["ppt/presentation.xml"],
}


def is_workbook(data: bytes) -> bool:
    """Whether the file is in one of the two containers that workbooks come in."""
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, place: str, reading: Reading) -> list[Sheet]:
    """The workbook's sheets, as someone who opened it would see them."""
    book = Book(place)
    try:
        with warnings.catch_warnings(action="ignore"):
            (_read_zip if data.startswith(_ZIP) else _read_compound)(data, book, reading)
    except InputError:
        raise
    except Exception as error:  # the libraries let through whatever their parsers raise
        reason = str(error.__cause__ or error).partition("\n")[0][:100] or "it is damaged"
        raise InputError(f"{place}: not a readable workbook ({reason})") from None
    sheets = [page.as_sheet(reading) for page in book.pages if not page.hidden]
    for page in book.pages:
        if page.hidden and page.rows:
            # Its notes matter only if it is used.
            role = _role(Sheet(page.name, page.place, sorted(page.rows.items())))
            if role_named(page.name) and role not in map(_role, sheets):
                reading.note(f"{page.place} is hidden, but is used: no other sheet has {role}.")
                sheets.append(page.as_sheet(reading))
            else:
                reading.note(f"{page.place} is hidden, and is not used.")
    return sheets


def _role(sheet: Sheet) -> str | None:
    return role_named(sheet.name) or role_by_headings(sheet)


def _read_zip(data: bytes, book: Book, reading: Reading) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(item.file_size for item in package.infolist()) > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 2**20
            raise InputError(f"{book.place}: unpacks to more than the limit of {limit} MiB")
        parts = set(package.namelist())
        for part in parts & _OTHER_ZIPS.keys():
            raise InputError(f"{book.place}: {_OTHER_ZIPS[part]}")
        if "[content_types].xml" in map(str.lower, parts):
            from trunkline.core.formats.tables.workbook.xlsx import read_xlsx  # slow to import

            read_xlsx(data, book, reading)
        elif "content.xml" not in parts:
            raise InputError(f"{book.place}: a zip archive, not a workbook; unpack it first")
        elif "mimetype" in parts and b"spreadsheet" not in package.read("mimetype"):
            raise InputError(f"{book.place}: an OpenDocument text or drawing, not a spreadsheet")
        elif any(b"encryption-data" in package.read(p) for p in parts & {"META-INF/manifest.xml"}):
            raise InputError(f"{book.place}: {_PASSWORD}")
        else:
            read_ods(package, book)


def _read_compound(data: bytes, book: Book, reading: Reading) -> None:
    try:
        read_xls(data, book)
    except Exception as error:
        kinds = (
            kind for part, kind in _OTHER_COMPOUNDS.items() if part.encode("utf-16-le") in data
        )
        if kind := _PASSWORD if "encrypted" in str(error) else next(kinds, None):
            raise InputError(f"{book.place}: {kind}") from None
        raise
