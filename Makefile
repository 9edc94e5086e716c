# `make` builds the reports and `make test` runs the tests. Both set up whatever is missing.

PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready
VALIDATORS := .venv/validators
CONDA ?= $(shell command -v micromamba || command -v mamba || command -v conda)

# Without bytecode every job starts two to three times slower.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: reports test test-all lint validate docs setup pins clean

reports: setup
	@$(BIN)/keycomp build --cores $(CORES)

test: setup
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal -m "not slow"

test-all: setup
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/snakefmt --check Snakefile workflow/keycomp/rules

# The PDFs by veraPDF, and a release by roc-validator.
validate: reports $(VALIDATORS)/.ready
	$(BIN)/python -m validation.formats $(VALIDATORS)

$(VALIDATORS)/.ready: envs/validators.yaml | setup
	$(if $(CONDA),,$(error veraPDF comes from conda-forge: install micromamba, mamba or conda))
	rm -rf $(VALIDATORS)
	$(CONDA) env create --quiet --yes --prefix "$(CURDIR)/$(VALIDATORS)" --file $<
	@touch $@

# The reference pages that are made from the code.
docs: setup
	$(BIN)/python -m tools.reference_pages

setup: $(READY) profiles/default/profile.yaml
	@sh envs/libraries.sh $(BIN)/python

# Snakemake finds a profile only here, and a checkout on Windows could hold no link to it.
profiles/default/profile.yaml: workflow/keycomp/rules/profile.yaml
	cp $< $@

$(READY): envs/requirements.txt pyproject.toml
	@sh envs/venv.sh "$(PYTHON)"
	$(BIN)/python -m pip install --quiet --no-deps --no-compile --requirement envs/requirements.txt
	@# pip would compile on one core, and the libraries' own tests too.
	@$(BIN)/python -m compileall -qq -j0 -x '/(tests|mypy|mypyc)/' .venv/lib || true
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@

# Pin what pyproject.toml asks for. Existing pins stay; `make pins UPGRADE=1` renews them.
pins:
	@sh envs/venv.sh "$(PYTHON)"
	command -v uv >/dev/null || $(BIN)/python -m pip install --quiet uv
	PATH="$$PATH:$(BIN)" uv pip compile pyproject.toml --extra dev --quiet \
		--universal --python-version 3.11 --fork-strategy fewest --no-annotate \
		--custom-compile-command "make pins" $(if $(UPGRADE),--upgrade) \
		--output-file envs/requirements.txt

clean:
	rm -rf data/processed reports logs .snakemake
