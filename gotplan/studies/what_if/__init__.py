"""`what_if`: an instance against its scenarios."""
