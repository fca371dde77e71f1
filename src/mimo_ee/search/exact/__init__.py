"""The proven optimum of (42), by branch and bound. Ours. Start reading at `solver`."""

from mimo_ee.search.exact.solver import exact as exact
