"""The data model: instances, plans and results as validated, immutable records."""
