"""Kerdock and Delsarte-Goethals codes, and the mutually unbiased bases."""
