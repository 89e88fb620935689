"""What runs in the browser: the planner's page, the contract's page, and the views that reports share."""

from pathlib import Path

ASSETS = Path(__file__).parent / "assets"
