PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: run test lint results atlas

run: $(READY)
	$(BIN)/weldsif run examples/t_joint.toml -o out

test: $(READY)
	$(BIN)/pytest -n 2

# mypy cannot see through an editable install's mapping, so it reads a copy laid out as the wheel is.
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typing && mkdir -p build/typing && cp -R app build/typing/weldsif
	cp -R calibration examples fe life meshes build/typing/weldsif
	cp -R results/atlas build/typing/weldsif/atlas_data
	cd build/typing && $(abspath $(BIN))/mypy --strict --config-file ../../pyproject.toml \
		--cache-dir ../../.mypy_cache -p weldsif

results: $(READY)
	$(BIN)/weldsif validate --full -o results/validation
	$(BIN)/python docs/front.py

atlas: $(READY)
	$(BIN)/weldsif build-atlas -o results/atlas --cache build/atlas-cache

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable '.[test,lint]'
	touch $@
