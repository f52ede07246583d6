PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
TESTS := .venv/installed-for-tests

.PHONY: book pdf test quick spoil lint bench lab lock

book: $(READY)
	$(BIN)/jupyter-book build .

# Needs Chromium or Chrome. Writes _build/html/the-2x2-table.pdf, and links the site to it.
pdf: $(READY)
	grep -v '^-e' requirements-test.txt > .venv/constraints.txt
	$(BIN)/python -m pip install --quiet --constraint .venv/constraints.txt playwright pypdf
	EPITOOLS_PDF=1 $(BIN)/jupyter-book build .

test: $(TESTS)
	$(BIN)/python -m pytest -n auto

# The library alone: no chapter, explorer, browser or long simulation, and fewer random examples.
quick: $(TESTS)
	$(BIN)/python -m pytest -n auto -m "not slow" --hypothesis-profile=quick tests \
		--ignore=tests/book --ignore=tests/browser --ignore=tests/explorers --ignore=tests/chapters.py

# Fails unless some chapter notices each formula's being 2% too large.
spoil: $(TESTS)
	$(BIN)/python -m tests.book.spoil

lint: $(TESTS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(TESTS)
	$(BIN)/python -m benchmarks

lab: $(READY)
	$(BIN)/epitools notebooks course
	$(BIN)/jupyter lab course

# Needs uv. The smaller lock is held to the versions in the larger.
COMPILE := uv pip compile - --quiet --universal --python-version 3.11 --no-header --no-annotate
lock:
	echo '-e .[book,dev,files]' | $(COMPILE) -o requirements-test.txt
	cp requirements-test.txt requirements.txt
	echo '-e .[site,slides]' | $(COMPILE) -o requirements.txt

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or newer is needed: make PYTHON=/path/to/it" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

$(TESTS): requirements-test.txt $(READY)
	$(BIN)/python -m pip install -r requirements-test.txt
	touch $@
