"""Why demand is late. `explainer` drives `finder`, which searches `remedies` made of `further_lots`."""
