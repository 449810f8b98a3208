"""`milp`'s search: cuts, pricing and branching round the core model, with HiGHS for each LP.

HiGHS's own branch and bound cannot take constraints as they are needed, so this one is ours.
"""
