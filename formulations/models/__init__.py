"""The strong Pyomo model, the CP-SAT model, and the parts of `paper_model.py` that they share."""
