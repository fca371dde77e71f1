# From the repository root: conda env create -f environment.yml
# The dependencies come from pyproject.toml.
name: mimo-ee
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --editable .[book,dask,dev]
