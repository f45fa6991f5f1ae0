"""Workbooks: xlsx, ods and xls are read, and xlsx is written."""

from trunkline.core.formats.tables.workbook.opening import is_workbook, read_workbook
from trunkline.core.formats.tables.workbook.writing import write_workbook

__all__ = ["is_workbook", "read_workbook", "write_workbook"]
