"""`python -m lotplan`, for where the command is not on PATH, as is common on Windows."""

from lotplan.cli import main

main(prog_name="lotplan")
