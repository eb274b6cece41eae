"""A sequence in the language of each library."""
