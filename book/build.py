"""Run the notebooks through papermill and build the site, or refresh the committed notebooks."""

import sys

from booktools.checkout import locked

if __name__ == "__main__":
    # jsonschema would take a second to load this grammar, which no notebook's schema uses.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    with locked():
        from booktools.build import main

        main()
