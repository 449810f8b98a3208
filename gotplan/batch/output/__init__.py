"""A batch's tables and figures, made from its frames."""
