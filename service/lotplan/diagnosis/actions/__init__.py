"""Advice on the orders under way."""
