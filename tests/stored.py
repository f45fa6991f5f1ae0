"""Comparing files with those that a release wrote."""

import openpyxl
import pytest

ADDED_ROWS = {("summary", "routers")}


def content(path):
    if path.suffix == ".xlsx":  # its bytes hold the time of writing
        return {
            sheet.title: [row for row in sheet.values if (sheet.title, row[0]) not in ADDED_ROWS]
            for sheet in openpyxl.load_workbook(path)
        }
    return path.read_bytes().decode()


def keeps(new, old):
    """Whether JSON has all that it had, whatever fields were added."""
    if isinstance(old, dict):
        return all(key in new and keeps(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(keeps, new, old))
    return new == pytest.approx(old)
