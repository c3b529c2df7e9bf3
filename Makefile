# Each target sets up what it needs in .venv and .tools. Python 3.10+ is enough,
# except for the RAM figures of `bench` and `budgets`, which need Node.js too.
PYTHON ?= python3
BIN = .venv/bin
WASM = @micropython/micropython-webassembly-pyscript@1.27.0

.PHONY: demo test soak lint bench budgets plots tables clean

demo: .venv/demo
	$(BIN)/ti-lmu-sim run examples/boot.py --chip lm3633

test: .venv/dev .tools/stubs .tools/oldest
	$(BIN)/pytest -q -n auto

soak: .venv/dev
	TI_LMU_LONG=1 $(BIN)/pytest -q -n auto tests/drivers/test_random_*.py tests/drivers/test_bus_errors.py

lint: .venv/dev .tools/stubs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --config-file tools/mypy-boards.ini
	$(BIN)/mypy

bench: .venv/dev .tools/node_modules
	$(BIN)/python tools/bench.py

budgets: .venv/dev .tools/node_modules
	$(BIN)/python tools/bench.py --check

plots: .venv/dev
	$(BIN)/ti-lmu-sim run examples/boot.py --plot docs/boot.png
	$(BIN)/ti-lmu-sim run examples/chase.py --duration 6 --plot docs/chase.png
	$(BIN)/ti-lmu-sim run examples/device_status.py --duration 22 --plot docs/device_status.png
	$(BIN)/ti-lmu-sim run examples/auto_brightness.py --duration 43200 --light-unit uA \
		--light 0:100,3600:60,9000:15,14400:1,28800:1,34200:15,39600:60,43200:100 \
		--plot docs/auto_brightness.png

tables:
	$(PYTHON) tools/make_tables.py
	$(PYTHON) tools/make_packages.py

clean:
	rm -rf .venv .tools build dist *.egg-info

.venv/demo: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	touch $@

.venv/dev: .venv/demo
	$(BIN)/pip install -q -e ".[dev,plot]"
	touch $@

# Outside the environment, so that they do not hide CPython's own modules from mypy.
.tools/stubs: | .venv/demo
	rm -rf $@.new
	$(BIN)/pip install -q --target $@.new \
		micropython-rp2-stubs==1.29.0.post1 circuitpython-stubs==10.3.1
	for name in busio digitalio adafruit_bus_device microcontroller; do \
		mv $@.new/$$name-stubs $@.new/$$name; done
	mv $@.new $@

# The lowest versions that pyproject.toml allows
.tools/oldest: | .venv/demo
	rm -rf $@.new
	$(BIN)/pip install -q --no-deps --target $@.new \
		adafruit-circuitpython-register==1.10.0 adafruit-circuitpython-busdevice==5.2.0
	mv $@.new $@

.tools/node_modules:
	npm install --silent --no-save --no-package-lock --prefix .tools $(WASM)
