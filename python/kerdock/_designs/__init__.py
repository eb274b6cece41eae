"""Designs, their elements, and batches of them."""
