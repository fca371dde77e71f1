"""Print the built site as one PDF, with Chromium. Folded parts are opened."""

from booktools.pdf import main

if __name__ == "__main__":
    main()
