"""Airspace files, in any of their formats."""
