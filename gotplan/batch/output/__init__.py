"""A batch's tables and figures, as files."""
