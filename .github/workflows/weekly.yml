name: Newest versions
on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  newest:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        # "newest" goes past the bound in pyproject.toml. When it passes, the bound can be raised.
        numba: [allowed, newest]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
      - run: python -m pip install "uv>=0.8" --editable ".[book,dask,dev]"
      - if: matrix.numba == 'newest'
        run: python -m pip install --upgrade --upgrade-strategy eager numba
      - run: python -m pip list
      - run: python -m pytest -q --numprocesses 2 --dist worksteal
      - if: ${{ !cancelled() && matrix.numba == 'allowed' }}
        run: python -m pytest -q -m install tests/test_install.py
