"""Rows added up by item and period, whether they come from JSON or from a file."""
