"""Answers as CSV and workbooks. They are made from the JSON answer alone, so a stored one gives them too."""

from lotplan.writing.tables.csv import write_csv
from lotplan.writing.tables.plan_workbook import write_xlsx

__all__ = ["write_csv", "write_xlsx"]
