"""Finding a grid's header, and the column that plays each role."""
