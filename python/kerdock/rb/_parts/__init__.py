"""What a sequence is made of."""
