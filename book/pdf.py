"""Print the built site as one PDF, and its report as another, with Chromium."""

from booktools.checkout import locked

if __name__ == "__main__":
    with locked():
        from booktools.pdf import main

        main()
