# Each target creates the environment that it needs.
#   make demo                  check examples/
#   make test                  run the tests on the sources, as plain Python (.venv)
#   make test FORM=compiled    run them on an installed, compiled copy (.venv-compiled)
#   make lint                  ruff, mypy and the import contracts
#   make vsix                  build the VS Code extension, vscode-extension/temperino.vsix
#   make test-editors          drive real VS Code, Neovim and Emacs, installing them first (Debian)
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

# Outside the repository, so that one installation of the editors serves every clone.
EDITOR_TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/temperino-editors
EDITORS ?= vscode neovim emacs
IN_EDITORS = EDITOR_TOOLS='$(EDITOR_TOOLS)' TEMPERINO=.venv/bin/temperino node

.PHONY: vsix editor-tools test-editors screenshot

vsix: vscode-extension/node_modules/installed
	cd vscode-extension && npm run --silent package

editor-tools: .venv/installed vsix
	PYTHON='$(PYTHON)' tests/editors/install.sh '$(EDITOR_TOOLS)'

test-editors: editor-tools
	$(IN_EDITORS) --test --test-concurrency=1 --test-reporter=spec $(EDITORS:%=tests/editors/%.test.js)

screenshot: editor-tools
	$(IN_EDITORS) tests/editors/screenshot.js docs/vscode.png

vscode-extension/node_modules/installed: vscode-extension/package-lock.json
	cd vscode-extension && npm ci --ignore-scripts --loglevel=error
	touch $@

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
