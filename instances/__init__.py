"""The problem: its files, its preprocessing, and what a plan on it costs."""
