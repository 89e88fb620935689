"""From a file to records: which column plays which role, which rows count, and what their cells say."""
