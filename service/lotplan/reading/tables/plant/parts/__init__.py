"""What the records of each table mean."""
