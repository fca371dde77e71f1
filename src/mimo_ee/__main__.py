"""`python -m mimo_ee` is the `mimo-ee` command."""

from mimo_ee.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
