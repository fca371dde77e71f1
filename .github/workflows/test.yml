name: Test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13", "3.14", "3.15"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: make setup PYTHON=python${{ matrix.python }}
      - run: make lint lint-js book test test-slow test-book test-install
  # The locked environment from wheels alone, and the package's own tests.
  laptops:
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
        python: ["3.11", "3.14"]
        include:
          - os: macos-15-intel
            python: "3.13"
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install "uv>=0.8"
      - run: uv sync --frozen --all-extras --no-build --no-install-project
      - run: uv sync --frozen --all-extras
      - run: >-
          uv run --no-sync pytest -q --numprocesses 2
          src tests/model tests/search tests/matrix tests/files
          tests/test_cli.py tests/test_reference_values.py
      - run: uv run --no-sync pytest -q -m install tests/test_install.py -k installs_and_solves
  floors:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make test-floors
