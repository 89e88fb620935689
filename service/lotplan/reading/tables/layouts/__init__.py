"""Where a table of quantities keeps its items and periods, and which of its rows are data."""
