"""Anything a user sends, read into a `Problem`."""
