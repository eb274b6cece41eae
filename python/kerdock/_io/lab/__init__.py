"""Reads the tables in which labs keep benchmarking data, as spreadsheets save them."""
