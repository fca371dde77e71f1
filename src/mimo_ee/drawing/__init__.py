"""`plot`: which rows of a table make a curve, how it looks, and what it is called."""
