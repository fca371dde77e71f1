"""Solvers for (42), over 0/1 vectors that list K users and then M antennas.

The paper's algorithms are `learning` and `subset`. The folders `kernel` and `exact` are ours.
"""
