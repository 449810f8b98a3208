"""Exact methods: Pyomo models solved by HiGHS, and a CP-SAT cross-check."""
