"""Readers for users' own gains and channels. Their messages name the command line's flags."""
