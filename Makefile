# Each target creates the environment that it needs.
#   make demo                  check examples/
#   make test                  run the tests on the sources, as plain Python (.venv)
#   make test FORM=compiled    run them on the compiled wheel (.venv-compiled)
#   make test-deep PYTHON=P    run the tests of deep terms on that Python, plain (.venv-3.12, say)
#   make lint                  ruff, mypy, the import contracts and the workflows' schemas
#   make dist                  build the sdist, a compiled wheel, a pure wheel and the .vsix, in dist/
#   make test-dist             install each wheel in a clean environment, and use it
#   make vsix                  build the VS Code extension, vscode-extension/temperino.vsix
#   make test-editors          drive real VS Code, Neovim and Emacs, installing them first (Debian)
#   make bench                 the benchmarks of docs/performance.md, compiled
#   make score                 install Matita's library, and score the compiled checker on it
# The core is compiled once, into a wheel that all of these share. OPTIMIZE=0 does that in half the time.

PYTHON ?= python3
FORM ?= plain
OPTIMIZE ?= 1
VENV = $(if $(filter compiled,$(FORM)),.venv-compiled,.venv)
PIP = -m pip --quiet --disable-pip-version-check
SOURCES := pyproject.toml setup.py $(wildcard grammar/*.lark) \
	$(shell find server/temperino -name '*.py' -o -name '*.ma' -o -name '*.toml')
VERSION := $(shell sed -n 's/^__version__ = "\(.*\)"/\1/p' server/temperino/__init__.py)

# Workers take a second or two to start, which a run of one file does not repay.
WORKERS ?= $(if $(findstring .py,$(ARGS)),0,logical)

# Without its bytecode, every process would first compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-deep lint bench score clean

demo: $(VENV)/installed
	$(VENV)/bin/temperino check examples

test: $(VENV)/installed
	$(VENV)/bin/temperino --version | grep $(FORM)
	$(VENV)/bin/python -m pytest --numprocesses $(WORKERS) --dist worksteal $(ARGS)

lint: .venv/installed
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy --strict
	.venv/bin/lint-imports
	.venv/bin/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	.venv/bin/check-jsonschema --builtin-schema vendor.github-actions action.yml

bench: .venv-compiled/installed
	.venv-compiled/bin/python benchmarks/editing.py $(ARGS)

# Of the library's 4,726 proofs only that of False may fail, which leaves 99.979%.
score: .venv-compiled/installed
	.venv-compiled/bin/temperino library install --no-check
	.venv-compiled/bin/python benchmarks/score.py "$$(.venv-compiled/bin/temperino library path)" -v \
		--checker '"$(CURDIR)/.venv-compiled/bin/temperino"' --statements 100 --proofs 99.97

PACKAGES = build/packages
SDIST = $(PACKAGES)/temperino-$(VERSION).tar.gz
PURE_WHEEL = $(PACKAGES)/temperino-$(VERSION)-py3-none-any.whl
# The compiled wheel's name depends on the system, so it has a folder to itself, and a stamp.
COMPILED = $(PACKAGES)/compiled
COMPILED_STAMP = $(COMPILED)/optimize-$(OPTIMIZE)
# From the sdist, which shows that it is complete. Without pip's cache, which would give the last wheel again.
WHEEL = .venv/bin/python $(PIP) wheel --no-cache-dir --no-deps --wheel-dir $(@D) $(SDIST)
# What else the sdist holds.
OTHER_FILES := README.md MANIFEST.in Makefile action.yml .pre-commit-hooks.yaml \
	$(shell find benchmarks docs examples grammar tests vscode-extension/media -type f ! -name '*.pyc')

.PHONY: dist portable test-dist

dist: portable $(COMPILED_STAMP)
	cp $(COMPILED)/*.whl dist

# What is the same for every system.
portable: vsix
	rm -rf dist
	mkdir dist
	cp $(SDIST) $(PURE_WHEEL) dist
	cp vscode-extension/temperino.vsix dist/temperino-$(VERSION).vsix

test-dist: dist
	.venv/bin/python tests/try_dist.py dist $(ARGS)

$(SDIST): $(SOURCES) $(OTHER_FILES) | .venv/installed
	rm -f server/*.egg-info/SOURCES.txt
	.venv/bin/python -m build --quiet --sdist --outdir $(@D)

$(PURE_WHEEL): $(SDIST)
	TEMPERINO_PURE=1 $(WHEEL)

# A change to a test or a doc makes a new sdist, but is no reason to compile again.
$(COMPILED_STAMP): $(SOURCES) | $(SDIST)
	rm -rf $(@D)
	TEMPERINO_PURE=0 TEMPERINO_OPTIMIZE=$(OPTIMIZE) $(WHEEL)
	touch $@

# From 3.12 on, Python caps a recursion that passes through C.
DEEP_VENV = .venv-$(shell $(PYTHON) -c 'import sys; print("%d.%d" % sys.version_info[:2])')

test-deep: $(PURE_WHEEL)
	$(PYTHON) -m venv --clear $(DEEP_VENV)
	$(DEEP_VENV)/bin/python $(PIP) install --no-compile $(PURE_WHEEL) pytest pytest-asyncio
	$(DEEP_VENV)/bin/python -m pytest tests/test_deep_terms.py $(ARGS)

# Outside the repository, so that one installation of the editors serves every clone.
EDITOR_TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/temperino-editors
EDITORS ?= vscode neovim emacs
IN_EDITORS = EDITOR_TOOLS='$(EDITOR_TOOLS)' TEMPERINO=$(VENV)/bin/temperino node
EXTENSION := $(shell find vscode-extension \( -name node_modules -o -name dist -o -name server \) -prune \
	-o -type f ! -name '*.vsix' -print)

.PHONY: vsix editor-tools test-editors screenshot

vsix: vscode-extension/temperino.vsix

# It carries the pure wheel, to install where it finds no server.
vscode-extension/temperino.vsix: $(EXTENSION) vscode-extension/node_modules/installed $(PURE_WHEEL)
	rm -rf vscode-extension/server
	mkdir vscode-extension/server
	cp $(PURE_WHEEL) vscode-extension/server
	cd vscode-extension && npm run --silent package

editor-tools: .venv/installed vsix
	PYTHON='$(PYTHON)' tests/editors/install.sh '$(EDITOR_TOOLS)'

test-editors: editor-tools $(VENV)/installed
	$(IN_EDITORS) --test --test-concurrency=2 --test-reporter=spec $(EDITORS:%=tests/editors/%.test.js)

screenshot: editor-tools $(VENV)/installed
	$(IN_EDITORS) tests/editors/screenshot.js docs/vscode.png

vscode-extension/node_modules/installed: vscode-extension/package-lock.json
	cd vscode-extension && npm ci --ignore-scripts --loglevel=error
	touch $@

.venv/installed: pyproject.toml setup.py
	$(PYTHON) -m venv .venv
	TEMPERINO_PURE=1 .venv/bin/python $(PIP) install --editable '.[test,lint,dist]'
	touch $@

# pip leaves a wheel of the same version in place, unless it is forced.
.venv-compiled/installed: $(COMPILED_STAMP)
	$(PYTHON) -m venv .venv-compiled
	.venv-compiled/bin/python $(PIP) install --force-reinstall --no-deps $(COMPILED)/*.whl
	.venv-compiled/bin/python $(PIP) install "$$(echo $(COMPILED)/*.whl)[test]"
	touch $@

clean:
	rm -rf .venv .venv-* build dist server/*.egg-info vscode-extension/server
