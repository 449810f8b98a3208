"""`simulate`: a plan under uncertain times and wind."""
