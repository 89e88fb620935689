"""The planning methods. Each turns a problem into a plan; `lotplan.running` runs them."""
