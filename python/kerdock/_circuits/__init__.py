"""Cliffords and their circuits."""
