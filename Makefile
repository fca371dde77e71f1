# Needs only Python 3.11+ and make. uv goes into .uv, and the locked environment into .venv.
PRESET ?= quick

# PYTHON=python3.13 moves .venv to that version, and it stays there until PYTHON names another.
ifdef PYTHON
INTERPRETER := $(shell $(PYTHON) -c 'import sys; print(sys.executable)')
$(if $(INTERPRETER),,$(error PYTHON=$(PYTHON) does not run))
READY := .venv/.ready-$(shell $(PYTHON) -c 'import platform; print(platform.python_version())')
else
PYTHON := python3
INTERPRETER := $(firstword $(wildcard .venv/bin/python) .uv/bin/python)
READY := .venv/.ready
endif
export PATH := $(CURDIR)/.venv/bin:$(PATH)
RUN := .venv/bin/python
WORKERS ?= 2
PYTEST := $(RUN) -m pytest -q --numprocesses $(WORKERS)
# With a notebook on each core, a sweep's workers would only add their own start-up.
NBVAL := LOKY_MAX_CPU_COUNT=1 $(PYTEST) --dist loadfile --nbval
SLOW_NOTEBOOKS := $(wildcard notebooks/ext_*.ipynb)

.PHONY: setup test test-slow lint lint-js book pdf lab test-book test-install test-floors notebooks study check-study key mark bench clean

setup: $(READY)

.uv/bin/uv:
	$(PYTHON) -m venv .uv
	.uv/bin/python -m pip install --quiet "uv>=0.8"

$(READY): pyproject.toml uv.lock | .uv/bin/uv
	.uv/bin/uv sync --quiet --frozen --compile-bytecode --all-extras --python "$(INTERPRETER)"
	touch $@ .venv/.ready

# Tests, doctests and the pairing check; then strict nbval on the committed outputs.
test: $(READY)
	$(PYTEST) --dist worksteal -m "not (slow or site or install)"
	$(NBVAL) $(filter-out $(SLOW_NOTEBOOKS),$(wildcard notebooks/*.ipynb))

# The same for the slowest tests and notebooks, which make test leaves out.
test-slow: $(READY)
	$(PYTEST) --dist worksteal -m slow
	$(NBVAL) $(SLOW_NOTEBOOKS)

lint: $(READY)
	.uv/bin/uv lock --check --quiet
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

# The live figures' linter and type check. This target alone needs Node.js.
lint-js:
	npm ci --silent
	npm run --silent lint

# Runs only the notebooks whose outputs could have changed.
book: $(READY)
	$(RUN) book/build.py --preset $(PRESET)

# Brings the site up to date, at the preset that it was last built with, and prints it with Chromium.
pdf: PRESET = $(or $(shell cat _build/preset 2>/dev/null),quick)
pdf: book
	$(RUN) book/pdf.py

# Flags for JupyterLab go in FLAGS, as in FLAGS="--no-browser --port 9999".
lab: $(READY)
	$(RUN) book/lab.py $(FLAGS)

# Opens the built site and JupyterLab in Chromium, and prints the PDF.
test-book: $(READY)
	$(PYTEST) --dist loadfile -m site tests

# Installs a wheel, the committed tree by its git URL, and the class pack, outside the checkout.
test-install: $(READY)
	PATH="$$PATH:$(CURDIR)/.uv/bin" $(PYTEST) -m install tests

# Runs the tests with the lowest version of each dependency that pyproject.toml allows.
test-floors: | .uv/bin/uv
	.uv/bin/uv venv --quiet --clear --python .uv/bin/python _build/floors
	.uv/bin/uv pip install --quiet --python _build/floors --resolution lowest-direct --editable ".[book,dask,dev]"
	PATH="$(CURDIR)/_build/floors/bin:$$PATH" python -m pytest -q --numprocesses $(WORKERS) --dist worksteal $(FLAGS)

# Rewrites the committed .ipynb files from their scripts: all, or ONLY=notebooks/index.py.
notebooks: $(READY)
	$(RUN) book/build.py --refresh $(ONLY)

# Recomputes the stored study in book/published.
study: $(READY)
	$(RUN) book/study.py

# Recomputes a seeded sample of its points, and compares them.
check-study: $(READY)
	$(RUN) book/study.py --check

# Prints the homework's answers, as in SEEDS="11 12 13".
key: $(READY)
	@$(RUN) book/key.py $(SEEDS)

# Marks the homework notebooks in FOLDER, into FOLDER/marks.csv.
mark: $(READY)
	@$(RUN) book/key.py --mark "$(or $(FOLDER),$(error Name the hand-ins' folder, as in make mark FOLDER=hand-ins))"

bench: $(READY)
	.uv/bin/uv sync --quiet --frozen --all-extras --group bench
	$(RUN) benchmarks/run.py
	$(RUN) benchmarks/waits.py

clean:
	rm -rf _build dist
