"""The `lotplan` command."""
