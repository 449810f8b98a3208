"""Elevation files, in any of their formats."""
