"""Kinds of generated plant, as canonical requests. Every figure in them is illustrative."""
