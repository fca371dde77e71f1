"""Print the built site as one PDF, with Chromium. Folded parts are opened."""

from booktools.checkout import locked

if __name__ == "__main__":
    with locked():
        from booktools.pdf import main

        main()
