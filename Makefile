# Each target creates the environment that it needs.
#   make demo                  check examples/
#   make test                  run the tests on the sources, as plain Python (.venv)
#   make test FORM=compiled    run them on an installed, compiled copy (.venv-compiled)
#   make lint                  ruff, mypy and the import contracts
#   make bench                 the benchmarks of docs/performance.md, compiled

PYTHON ?= python3
FORM ?= plain
VENV = $(if $(filter compiled,$(FORM)),.venv-compiled,.venv)
SOURCES := $(shell find server/temperino -name '*.py' -o -name '*.ma')

.PHONY: demo test lint bench clean

demo: $(VENV)/installed
	$(VENV)/bin/temperino check examples

test: $(VENV)/installed
	$(VENV)/bin/temperino --version | grep $(FORM)
	$(VENV)/bin/python -m pytest $(ARGS)

lint: .venv/installed
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

bench: .venv-compiled/installed
	.venv-compiled/bin/python benchmarks/editing.py $(ARGS)

.venv/installed: pyproject.toml setup.py
	$(PYTHON) -m venv .venv
	TEMPERINO_PURE=1 .venv/bin/pip install --quiet --disable-pip-version-check --editable '.[test,lint]'
	touch $@

# Without the removal, a module that was deleted from the sources would stay in the copy.
.venv-compiled/installed: pyproject.toml setup.py $(SOURCES)
	$(PYTHON) -m venv .venv-compiled
	rm -rf build
	.venv-compiled/bin/pip install --quiet --disable-pip-version-check '.[test]'
	touch $@

clean:
	rm -rf .venv .venv-compiled build dist server/*.egg-info
