"""From counts and tables to results."""
