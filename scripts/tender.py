"""Writes sample_data/tender.xlsx: a network in service, and three carriers' bids for it.

The cities are real. The traffic, the carriers and their prices are invented. Each bid has a layout
of its own, as bids do.
"""

from datetime import date
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

TARGET = Path(__file__).parent.parent / "sample_data" / "tender.xlsx"
EXAMPLE, SAMPLE, DEMO = "Example Telecom", "Sample Fibre", "Demo Networks"
NO_BID = "No bid"

ABOUT = [
    ("Setting", "Value"),
    ("note", "The traffic, carriers and prices are illustrative."),
    ("today", date(2027, 1, 1)),
    ("currency", "EUR"),
    ("term_months", 36),
    ("max_utilisation", "80%"),
    ("direction", "duplex"),
]

SITES = [
    ("Site", "Latitude", "Longitude"),
    ("Paris", 48.86, 2.35),
    ("Lyon", 45.76, 4.84),
    ("Marseille", 43.30, 5.37),
    ("Toulouse", 43.60, 1.44),
    ("Bordeaux", 44.84, -0.58),
    ("Nantes", 47.22, -1.55),
    ("Lille", 50.63, 3.06),
    ("Strasbourg", 48.57, 7.75),
    ("Nice", 43.70, 7.27),
    ("Rennes", 48.11, -1.68),
    ("Dijon", 47.32, 5.04),
    ("Brest", 48.39, -4.49),
]

TRAFFIC = [
    ("From", "To", "Traffic (Mbit/s)"),
    ("Paris", "Lyon", 3600),
    ("Lyon", "Paris", 2900),
    ("Paris", "Marseille", 1300),
    ("Paris", "Toulouse", 520),
    ("Paris", "Bordeaux", 340),
    ("Paris", "Nantes", 430),
    ("Paris", "Lille", 700),
    ("Paris", "Strasbourg", 310),
    ("Paris", "Nice", 140),
    ("Paris", "Rennes", 260),
    ("Paris", "Dijon", 120),
    ("Paris", "Brest", 70),
    ("Lyon", "Marseille", 600),
    ("Lyon", "Toulouse", 180),
    ("Lyon", "Strasbourg", 60),
    ("Marseille", "Nice", 210),
]

INVENTORY = [
    (
        *("Circuit ID", "Carrier", "A End", "Z End", "Port speed", "Committed rate"),
        *("MRC (EUR)", "Status", "Contract end", "Early termination"),
    ),
    ("ET-40112", EXAMPLE, "Paris", "Lyon", "10G", "10G", 2950, "Active", date(2027, 7, 1), 0.5),
    ("ET-40113", EXAMPLE, "Paris", "Marseille", "10G", "2G", 2400, "Active", date(2027, 4, 1), 0.5),
    ("ET-40127", EXAMPLE, "Paris", "Toulouse", "1G", "1G", 1180, "Active", date(2029, 7, 1), 1.0),
    ("ET-40131", EXAMPLE, "Paris", "Bordeaux", "1G", "500M", 940, "Active", date(2026, 7, 1), 0.5),
    ("ET-40135", EXAMPLE, "Paris", "Nantes", "1G", "1G", 990, "Active", date(2028, 1, 1), 0.5),
    ("ET-40136", EXAMPLE, "Paris", "Rennes", "1G", "500M", 820, "Active", date(2026, 10, 1), 0.5),
    (
        "ET-40140",
        EXAMPLE,
        "Paris",
        "Strasbourg",
        "1G",
        "500M",
        860,
        "Active",
        date(2027, 4, 1),
        0.5,
    ),
    ("ET-40152", EXAMPLE, "Paris", "Dijon", "1G", "200M", 540, "Active", date(2028, 7, 1), 0.5),
    ("ET-40160", EXAMPLE, "Paris", "Brest", "1G", "100M", 690, "Active", date(2026, 1, 1), 0.5),
    ("ET-31008", EXAMPLE, "Paris", "Nice", "1G", "1G", 310, "Ceased", date(2025, 7, 1), 0.5),
    ("SF/2207", SAMPLE, "Paris", "Lille", "1G", "1G", 480, "Active", date(2027, 10, 1), 1.0),
    ("SF/2291", SAMPLE, "Marseille", "Nice", "1G", "500M", 390, "Active", date(2028, 4, 1), 1.0),
    ("SF/2304", SAMPLE, "Lyon", "Marseille", "1G", "1G", 640, "Active", date(2027, 3, 1), 1.0),
]

TERMS_ACROSS = [
    ("A End", "Z End", "Bandwidth", "MRC 12 mo", "MRC 36 mo", "MRC 60 mo", "NRC"),
    ("Paris", "Lyon", "10G", 2450, 1960, 1670, 3000),
    ("Paris", "Marseille", "10G", 3300, 2640, 2240, 3000),
    ("Paris", "Toulouse", "1G", 1150, 920, 780, 900),
    ("Paris", "Bordeaux", "1G", 1020, 820, 690, 900),
    ("Paris", "Nantes", "1G", 800, 640, 540, 900),
    ("Paris", "Nantes", "10G", 2300, 1840, 1560, 3000),
    ("Paris", "Lille", "1G", 640, 510, 440, 900),
    ("Paris", "Strasbourg", "1G", 880, 700, 600, 900),
    ("Paris", "Rennes", "1G", 760, 610, 520, 900),
    ("Paris", "Dijon", "1G", 690, 550, 470, 900),
    ("Lyon", "Marseille", "10G", 1900, 1520, 1290, 3000),
    ("Lyon", "Dijon", "1G", 560, 450, 380, 900),
    ("Marseille", "Nice", "1G", 560, 450, 380, 900),
    ("Nantes", "Rennes", "1G", 420, 340, 290, 900),
    ("Rennes", "Brest", "1G", 660, 530, 450, 900),
]

SPEEDS_ACROSS = [
    ("Side A", "Side Z", "1G", "10G", "Term (months)", "NRC", "Construction charge"),
    ("Paris", "Lyon", 690, 1540, 36, 1500, 0),
    ("Paris", "Lille", 450, 1150, 36, 1500, 0),
    ("Paris", "Nantes", 660, NO_BID, 36, 1500, 0),
    ("Paris", "Strasbourg", 390, 1500, 36, 1500, 24000),
    ("Paris", "Bordeaux", NO_BID, 1900, 36, 1500, 0),
    ("Lyon", "Marseille", 560, 1210, 36, 1500, 0),
    ("Lyon", "Dijon", 330, NO_BID, 36, 1500, 6000),
    ("Marseille", "Nice", 380, 990, 36, 1500, 0),
    ("Marseille", "Toulouse", 590, 1400, 36, 1500, 0),
    ("Toulouse", "Bordeaux", 410, NO_BID, 36, 1500, 3600),
    ("Nantes", "Bordeaux", 520, NO_BID, 36, 1500, 0),
    ("Rennes", "Brest", NO_BID, NO_BID, 36, 1500, 0),
]

BY_SITE = [
    ("Site", "Service", "Bandwidth", "Monthly charge", "Installation", "Term (months)"),
    ("Paris", "IP-VPN", "1G", 380, 600, 12),
    ("Paris", "IP-VPN", "10G", 1650, 1800, 12),
    ("Lyon", "IP-VPN", "1G", 460, 600, 12),
    ("Lyon", "IP-VPN", "10G", 1900, 1800, 12),
    ("Marseille", "IP-VPN", "1G", 690, 600, 12),
    ("Marseille", "IP-VPN", "10G", 2100, 1800, 12),
    ("Toulouse", "IP-VPN", "1G", 720, 600, 12),
    ("Bordeaux", "IP-VPN", "500M", 430, 600, 12),
    ("Nantes", "IP-VPN", "1G", 680, 600, 12),
    ("Lille", "IP-VPN", "1G", 640, 600, 12),
    ("Strasbourg", "IP-VPN", "500M", 420, 600, 12),
    ("Nice", "IP-VPN", "500M", 470, 600, 12),
    ("Rennes", "IP-VPN", "500M", 450, 600, 12),
    ("Dijon", "IP-VPN", "200M", 310, 600, 12),
    ("Brest", "IP-VPN", "100M", 260, 600, 12),
]


def add_sheet(book, name, rows, title=""):
    """A sheet with a shaded row of headings, under a title if there is one."""
    sheet = book.create_sheet(name)
    if title:
        sheet.append([title])
        sheet["A1"].font = Font(bold=True, size=13)
        sheet.append([])
    for row in rows:
        sheet.append(row)
    headings = sheet[sheet.max_row - len(rows) + 1]
    for heading, column in zip(headings, zip(*rows, strict=True), strict=True):
        heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="DDE6F0")
        letter = get_column_letter(heading.column)
        sheet.column_dimensions[letter].width = max(len(str(cell)) for cell in column) + 3
        if heading.value == "Early termination":
            for cell in sheet[letter][heading.row :]:
                cell.number_format = "0%"


def main():
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "Trunkline"
    add_sheet(book, "About", ABOUT)
    add_sheet(book, "Sites", SITES)
    add_sheet(book, "Traffic", TRAFFIC)
    add_sheet(book, "Inventory", INVENTORY)
    add_sheet(book, EXAMPLE, TERMS_ACROSS, "Ethernet private lines (illustrative prices)")
    add_sheet(book, SAMPLE, SPEEDS_ACROSS, "Wavelength services (illustrative prices)")
    add_sheet(book, DEMO, BY_SITE, "Managed IP-VPN (illustrative prices)")
    book.save(TARGET)


if __name__ == "__main__":
    main()
