"""Numbers, dates and periods, as JSON and tables both hold them."""
