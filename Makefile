PYTHON ?= python3
PORT ?= 8000
# The service's tests often wait, so three keep two cores busy.
WORKERS ?= 3
# Another Python needs an environment of its own: make test PYTHON=python3.15 VENV=.venv-3.15
VENV := .venv
# Tests run the manual's make commands, which must not inherit that choice.
MAKEOVERRIDES :=
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: install run test quick lint benchmark benchmark-service benchmark-department benchmark-calibration \
	benchmark-dispatching benchmark-roads benchmark-federation benchmark-agreement \
	benchmark-cities benchmark-fairness benchmark-optimising browser

install: $(VENV)/installed
ifeq ($(origin PYTHON),command line)
	@test "$$($(PYTHON) --version)" = "$$($(BIN)/python --version)" || { \
		echo "$(VENV) holds another Python. Remove it, or name a new one: VENV=.venv-other" >&2; \
		exit 2; }
endif

run: install
	@exec $(BIN)/railcast serve --port $(PORT)

test: install browser
	$(BIN)/pytest --numprocesses $(WORKERS) --dist loadfile --no-loadscope-reorder

# Each process has one core, so the libraries' own threads would only wait for each other.
quick: install
	OPENBLAS_NUM_THREADS=1 POLARS_MAX_THREADS=1 \
		$(BIN)/pytest --quick --numprocesses 2 --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	RAILCAST_SECRET_KEY=none $(BIN)/mypy
	$(BIN)/lint-imports

benchmark: install
	$(INSTALL) --editable '.[benchmark]'
	$(BIN)/python -m benchmarks.speed

benchmark-agreement: install
	$(INSTALL) --editable '.[benchmark]'
	$(BIN)/python -m benchmarks.agreement

benchmark-cities: install
	$(BIN)/python -m benchmarks.cities
	$(BIN)/python -m benchmarks.typical
	$(BIN)/python -m benchmarks.capacity
	$(BIN)/python -m benchmarks.national_feed

benchmark-optimising: install
	$(BIN)/python -m benchmarks.optimising

benchmark-roads: install
	$(INSTALL) --editable '.[benchmark]'
	$(BIN)/python -m benchmarks.grid
	$(BIN)/python -m benchmarks.heidelberg

benchmark-service: install browser
	$(BIN)/python -m benchmarks.service
	$(BIN)/python -m benchmarks.maps
	$(BIN)/python -m benchmarks.design

benchmark-department: install
	$(BIN)/python -m benchmarks.department

benchmark-fairness: install
	$(BIN)/python -m benchmarks.fairness

benchmark-calibration: install
	$(BIN)/python -m benchmarks.twin
	$(BIN)/python -m benchmarks.calibrated_day
	$(BIN)/python -m benchmarks.real_days
	$(BIN)/python -m benchmarks.positions

benchmark-dispatching: install
	$(BIN)/python -m benchmarks.dispatching

benchmark-federation: install
	$(BIN)/python -m benchmarks.federation

browser: install
	@sh tests/install-browser.sh $(BIN)

$(VENV)/installed: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable '.[cosim,dev]'
	$(BIN)/python -m compileall -q simcore platform
	touch $@
