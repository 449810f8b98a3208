"""`cpsat`: a second opinion from OR-Tools. It shares no model and no reduction with the MILPs."""
