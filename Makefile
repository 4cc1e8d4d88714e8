# Each target creates the environment that it needs.
#   make demo                  check examples/
#   make test                  run the tests on the sources, as plain Python (.venv)
#   make test FORM=compiled    run them on an installed, compiled copy (.venv-compiled)
#   make test-deep PYTHON=P    run the tests of deep terms on that Python, plain (.venv-3.12, say)
#   make lint                  ruff, mypy, the import contracts and the workflows' schemas
#   make dist                  build the sdist, a compiled wheel, a pure wheel and the .vsix, in dist/
#   make test-dist             install each in a clean environment, and use it
#   make vsix                  build the VS Code extension, vscode-extension/temperino.vsix
#   make test-editors          drive real VS Code, Neovim and Emacs, installing them first (Debian)
#   make bench                 the benchmarks of docs/performance.md, compiled

PYTHON ?= python3
FORM ?= plain
VENV = $(if $(filter compiled,$(FORM)),.venv-compiled,.venv)
SOURCES := $(shell find server/temperino -name '*.py' -o -name '*.ma' -o -name '*.toml')
VERSION := $(shell sed -n 's/^__version__ = "\(.*\)"/\1/p' server/temperino/__init__.py)

.PHONY: demo test test-deep lint bench clean

demo: $(VENV)/installed
	$(VENV)/bin/temperino check examples

test: $(VENV)/installed
	$(VENV)/bin/temperino --version | grep $(FORM)
	$(VENV)/bin/python -m pytest $(ARGS)

# From 3.12 on, Python caps a recursion that passes through C.
DEEP_VENV = .venv-$(shell $(PYTHON) -c 'import sys; print("%d.%d" % sys.version_info[:2])')

test-deep:
	$(PYTHON) -m venv $(DEEP_VENV)
	TEMPERINO_PURE=1 $(DEEP_VENV)/bin/pip install --quiet --disable-pip-version-check --editable . pytest pytest-asyncio
	$(DEEP_VENV)/bin/python -m pytest tests/test_deep_terms.py $(ARGS)

lint: .venv/installed
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	.venv/bin/check-jsonschema --builtin-schema vendor.github-actions action.yml

bench: .venv-compiled/installed
	.venv-compiled/bin/python benchmarks/editing.py $(ARGS)

SDIST = dist/temperino-$(VERSION).tar.gz
PURE_WHEEL = dist/temperino-$(VERSION)-py3-none-any.whl
# From the sdist, which shows that it is complete. Without pip's cache, which would give the last wheel again.
WHEEL = .venv/bin/pip wheel --quiet --disable-pip-version-check --no-cache-dir --no-deps --wheel-dir dist $(SDIST)

.PHONY: dist portable test-dist $(SDIST)

dist: portable
	TEMPERINO_PURE=0 TEMPERINO_OPTIMIZE=1 $(WHEEL)

# What is the same for every system.
portable: vsix
	cp vscode-extension/temperino.vsix dist/temperino-$(VERSION).vsix

test-dist: dist
	.venv/bin/python tests/try_dist.py dist $(ARGS)

$(SDIST): .venv/installed
	rm -rf dist server/*.egg-info/SOURCES.txt
	.venv/bin/python -m build --quiet --sdist

$(PURE_WHEEL): $(SDIST)
	TEMPERINO_PURE=1 $(WHEEL)

# Outside the repository, so that one installation of the editors serves every clone.
EDITOR_TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/temperino-editors
EDITORS ?= vscode neovim emacs
IN_EDITORS = EDITOR_TOOLS='$(EDITOR_TOOLS)' TEMPERINO=.venv/bin/temperino node

.PHONY: vsix editor-tools test-editors screenshot

# It carries the pure wheel, to install where it finds no server.
vsix: vscode-extension/node_modules/installed $(PURE_WHEEL)
	rm -rf vscode-extension/server
	mkdir vscode-extension/server
	cp $(PURE_WHEEL) vscode-extension/server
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
	TEMPERINO_PURE=1 .venv/bin/pip install --quiet --disable-pip-version-check --editable '.[test,lint,dist]'
	touch $@

# Without the removal, a module that was deleted from the sources would stay in the copy.
.venv-compiled/installed: pyproject.toml setup.py $(SOURCES)
	$(PYTHON) -m venv .venv-compiled
	rm -rf build
	TEMPERINO_OPTIMIZE=1 .venv-compiled/bin/pip install --quiet --disable-pip-version-check '.[test]'
	touch $@

clean:
	rm -rf .venv .venv-* build dist server/*.egg-info vscode-extension/server
