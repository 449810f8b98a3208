"""Readers of the files that planners have, and their assembly into an instance."""
