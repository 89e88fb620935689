"""A plant's tables, read into the plant as a request would hold it.

`columns` turns each file into records, `parts` reads each table's records, and `assembly` joins them.
"""
