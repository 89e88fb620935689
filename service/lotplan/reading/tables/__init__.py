"""CSV files and workbooks, read into rows.

Reading goes from bytes to a grid (`encodings`, `delimited`, `workbook`), finds what its columns are
(`header`, `columns`, `wide`, `layout`), sets aside what is no data (`body`, `totals`) and what does not count
(`sieve`, `statuses`), works out open quantities in the item's unit (`figures`), and reads the rest (`rows`).
The words that ERPs use for all this are data, in `words`.
"""

from lotplan.reading.tables.options import PARTS, ReadingOptions
from lotplan.reading.tables.reading import read_table
from lotplan.reading.tables.table import Known, Row, Table

__all__ = ["PARTS", "Known", "ReadingOptions", "Row", "Table", "read_table"]
