"""What holds for every plan within the hard limits."""
