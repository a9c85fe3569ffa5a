"""Bytes to validated data and back, with no modelling."""
