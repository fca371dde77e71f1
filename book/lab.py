"""Open JupyterLab on the notebooks, trusted, with the solvers compiled. Flags go to JupyterLab."""

from booktools.lab import main

if __name__ == "__main__":
    main()
