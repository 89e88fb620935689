"""Follows each unit of supply to what it ends in."""
