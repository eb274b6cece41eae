"""Stabilizer codes, their files, and logical designs."""
