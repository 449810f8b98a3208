"""The ways to solve a model. `milp` runs `branch_and_cut/`; `milp-paper` runs `complete.py`."""
