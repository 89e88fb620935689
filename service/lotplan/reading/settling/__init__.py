"""What depends on several parts of a valid request, and is worked out last."""
