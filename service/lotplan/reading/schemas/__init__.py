"""The request's marshmallow schemas. Loading gives the canonical request, as plain JSON values."""
