"""What a notebook runs, from lists to a result with its tables."""
