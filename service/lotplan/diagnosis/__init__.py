"""Why a plan is short, what limits it, and what each order is for."""
