"""The sites and the parcels, from the rows of their tables."""
