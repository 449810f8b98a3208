"""The runs as data frames: gaps, aggregates and significance tests."""
