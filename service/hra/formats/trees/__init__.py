"""Fault trees in the formats of other tools."""
