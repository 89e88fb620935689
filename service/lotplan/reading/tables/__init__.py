"""CSV files and workbooks, read into rows.

Reading goes from bytes to a grid (`files`), finds what its columns are (`headings`), sets aside what is no
data (`layouts`) and what does not count (`sieve`), and works out open quantities in the item's unit
(`quantities`). The words that ERPs use for all this are in `words`.
"""
