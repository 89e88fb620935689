"""Answers in a screenful, for a terminal."""
