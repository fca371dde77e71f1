"""Recompute the stored study in book/published, or check that the code still gives it."""

from booktools.checkout import locked

if __name__ == "__main__":
    with locked():
        from booktools.study import main

        main()
