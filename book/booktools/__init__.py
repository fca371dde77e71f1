"""The tools that build the book from a checkout. They are not in the wheel.

The scripts beside this folder start them. Python finds this package because it stands next to them.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
