"""Solvers for (42), over 0/1 vectors that list K users and then M antennas."""
