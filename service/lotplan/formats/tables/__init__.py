"""CSV files and workbooks, in and out.

Reading goes from bytes to a grid (`encodings`, `delimited`, `workbook`), finds what its columns are
(`header`, `columns`, `wide`, `layout`), sets aside what is no data (`body`, `totals`, `checks`) and reads
the rest (`rows`).
"""

from lotplan.formats.tables.options import PARTS, ReadingOptions
from lotplan.formats.tables.reading import read_table
from lotplan.formats.tables.table import Known, Row, Table
from lotplan.formats.tables.writing import write_csv, write_xlsx

__all__ = ["PARTS", "Known", "ReadingOptions", "Row", "Table", "read_table", "write_csv", "write_xlsx"]
