"""Recompute the stored study in book/published, or check that the code still gives it."""

from booktools.study import main

if __name__ == "__main__":
    main()
