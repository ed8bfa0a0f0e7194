# Needs only Python 3.11+ and make. ARGS goes to the command: make up ARGS="paper-3 --port 8001"
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
.PHONY: help up notebook test test-all test-cluster lint docs reference stubs baseline bench train pins compose-up compose-down

help:
	@sed -n 's/^\([a-z-]*\):.*## /\1:/p' Makefile | awk -F: '{printf "make %-13s %s\n", $$1, $$2}'

up: $(VENV)/.core  ## Start the testbed as local processes
	@exec $(BIN)/skyband up $(ARGS)

notebook: $(VENV)/.notebook  ## Open the tutorial's notebook in JupyterLab
	@exec $(BIN)/jupyter-lab --LabApp.default_url=/lab/tree/docs/tutorials/own-strategy.ipynb $(ARGS)

test: $(VENV)/.dev  ## Run the quick tests, which need only Python
	$(BIN)/python -m pytest -m "not (slow or docker or cargo or browser or torch or helm)" $(ARGS)

test-all: $(VENV)/.dev  ## Run every test, and say which were skipped for want of a tool
	$(BIN)/python -m pytest $(ARGS)

test-cluster: $(VENV)/.dev build/cluster/bin/kubelet  ## Test the Helm chart on three nodes in Docker
	$(PYTHON) deploy/containers.py build "rust dask"
	$(BIN)/python -m pytest tests/cluster --verbose --exitfirst --durations=0 $(ARGS)

compose-up:  ## Start the testbed as containers. WITH="rust tls dask" adds any of these overlays
	@$(PYTHON) deploy/containers.py up "$(WITH)" $(ARGS)

compose-down:  ## Stop the containers. Their runs are kept, unless ARGS=--volumes
	@$(PYTHON) deploy/containers.py down "$(WITH)" $(ARGS)

lint: $(VENV)/.dev  ## Check style, types, imports, the protocol and the generated files
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint proto
	$(BIN)/buf breaking proto --against proto/baseline.binpb
	$(BIN)/python scripts/stubs.py --check
	$(BIN)/python -m scripts.reference --check

docs: $(VENV)/.docs  ## Build the manual as a site that works offline, in build/site
	rm -rf build/site
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs \
		--doctree-dir build/doctrees . build/site
	@echo "Open build/site/index.html"

reference: $(VENV)/.dev  ## Generate docs/reference/ from the source
	$(BIN)/python -m scripts.reference

stubs: $(VENV)/.dev  ## Generate the Python stubs from proto/
	$(BIN)/python scripts/stubs.py

# What operators and stored runs rely on. The other files are private, and may change.
baseline: $(VENV)/.dev  ## Freeze what was added to the protocol, so that lint guards it too
	$(BIN)/buf breaking proto --against proto/baseline.binpb
	$(BIN)/buf build proto --exclude-source-info -o proto/baseline.binpb \
		$(patsubst %,--path proto/skyband/v1/%.proto,auction channel oracle plan record)

bench: $(VENV)/.bench  ## Run the benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

train: build/train/.ready  ## Train a bidder, export it and test it. Needs micromamba
	build/train/bin/python examples/train-agent/train.py $(ARGS)

# PyPI's torch would bring 3 GB of CUDA.
build/train/.ready: pyproject.toml constraints.txt
	test -d build/train || micromamba create --quiet --yes --prefix "$(CURDIR)/build/train" \
		--override-channels --channel conda-forge python=3.11 pytorch-cpu pip
	build/train/bin/python -m pip install --quiet --disable-pip-version-check \
		-c constraints.txt -e ".[rl]" "stable-baselines3>=2.9" onnxscript scipy
	@touch $@

build/helm/bin/helm:
	micromamba create --quiet --yes --prefix "$(CURDIR)/build/helm" \
		--override-channels --channel conda-forge kubernetes-helm

build/cluster/bin/kubelet:
	micromamba create --quiet --yes --prefix "$(CURDIR)/build/cluster" \
		--override-channels --channel conda-forge cni-plugins coredns etcd \
		kubernetes-client=1.34 kubernetes-node=1.34 kubernetes-server=1.34

pins:  ## Write the newest versions that fit pyproject.toml to constraints.txt
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python -m pip install --quiet ".[dev,bench,notebook]"
	{ head -n 1 constraints.txt; build/pins/bin/python -m pip freeze --exclude skyband; } >build/pins/new
	mv build/pins/new constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"error: Skyband needs Python 3.11 or newer: name one, as in make PYTHON=python3.12 up")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Skyband in $(VENV) and compiling its kernels. This is done once."
	@$(INSTALL) -c constraints.txt -e .
	@$(BIN)/python -m skyband.warm_up
	@touch $@

$(VENV)/.dev $(VENV)/.docs $(VENV)/.bench $(VENV)/.notebook: $(VENV)/.%: $(VENV)/.core
	$(INSTALL) -c constraints.txt -e ".[$*]"
	@touch $@

$(VENV)/.bench: $(VENV)/.dev
