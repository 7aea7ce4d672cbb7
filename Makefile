PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book pdf lab test test-quick lint bench notebooks requirements clean

book: $(READY) ## execute every notebook and build the site
	$(BIN)/cocolib build --out _build/html --force

pdf: $(READY) ## the whole book as one PDF; needs TeX
	$(BIN)/cocolib build --pdf --out _build --force

lab: $(READY) ## open the notebooks
	$(BIN)/jupyter lab notebooks

test: $(READY) ## every test, then every notebook against its stored outputs
	$(BIN)/pytest -n 2 --dist loadfile
	$(BIN)/pytest -n 2 --dist loadscope --nbval --nbval-current-env --nbval-sanitize-with tests/notebooks/sanitize.cfg notebooks

test-quick: $(READY) ## the library alone
	$(BIN)/pytest -n 2 -m "not slow"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy cocolib

bench: $(READY) ## speed ratios against their targets
	$(BIN)/python -m tests.benchmarks

notebooks: $(READY) ## store fresh outputs and figure data, after a deliberate change
	$(BIN)/python -m tests.notebooks.refresh

requirements: $(READY) ## pin the dependencies in pyproject.toml again
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --extra dev --no-annotate \
		--custom-compile-command "make requirements" pyproject.toml -o requirements.txt

clean:
	rm -rf _build

# uv is ten times faster, but only pip reads pip's own mirror and certificate settings.
$(READY): requirements.txt pyproject.toml
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'cocolib needs Python 3.11 or later')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c requirements.txt uv
	$(BIN)/uv pip install -q --python $(BIN)/python -r requirements.txt -e . \
		|| $(BIN)/python -m pip install -q -r requirements.txt -e .
	touch $@
