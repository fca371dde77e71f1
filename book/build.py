"""Run the notebooks through papermill and build the site, or refresh the committed notebooks."""

from booktools.build import main

if __name__ == "__main__":
    main()
