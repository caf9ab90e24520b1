PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
EVERYTHING := $(READY)-lab,dask,formats,html,test
PIP := $(BIN)/python -m pip install -q --disable-pip-version-check -c requirements.lock
UV := $(BIN)/uv pip install -q --python $(BIN)/python -c requirements.lock -b requirements.lock
# uv is faster, but does not read pip's settings, which may name the only index within reach.
install = $(UV) $(1) || $(PIP) $(1)
# Nothing is compiled when it is installed, so Python must keep what it compiles on import.
unexport PYTHONDONTWRITEBYTECODE
# These are imported once beforehand, or the first notebooks would all compile them side by side.
SLOW_TO_COMPILE := ipykernel.kernelapp, mrlib.paper.notebook, mrlib.paper.typeset, scipy.stats
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: paper figures scaling notebooks test lab html bench coverage lock

# Simulate the paper from nothing. The scaling study keeps its stored samples.
paper: $(READY)
	rm -rf build/paper/figures
	$(BIN)/mrlib reproduce --out build/paper
	$(BIN)/python -m mrlib.paper.publish build/paper paper

# Redraw everything from the stored samples.
figures: $(READY)
	rm -rf build/paper/figures
	$(BIN)/mrlib reproduce --out build/paper --stored
	$(BIN)/python -m mrlib.paper.publish build/paper

# Recompute the scaling study. It resumes from build/scaling; SCHEDULER=address uses Dask.
scaling: $(READY) $(if $(SCHEDULER),$(READY)-dask)
	$(BIN)/mrlib reproduce --out build/scaling --fresh --only 00 09 10 11 12 13 14 15 16 17 \
		$(if $(SCHEDULER),--scheduler $(SCHEDULER))
	$(BIN)/python -m mrlib.paper.publish build/scaling scaling

# Refresh the outputs saved in the notebooks, after `make figures`.
notebooks: $(READY)-lab
	grep '^notebooks/' mrlib/paper/contents.txt | MRLIB_OUTPUT=../build/paper/figures TQDM_DISABLE=1 \
		OPENBLAS_NUM_THREADS=1 xargs -P 2 -n 9 $(BIN)/jupyter nbconvert --log-level=WARN \
		--to notebook --execute --inplace --ExecutePreprocessor.record_timing=False
	$(BIN)/python docs/gallery.py

# Three workers suit two cores, since tests often wait for a kernel or a server to start.
test: $(EVERYTHING) node_modules
	npm run --silent check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 3 --dist worksteal

lab: $(READY)-lab
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks/00_overview.ipynb

html: $(READY)-html
	$(BIN)/sphinx-build -q -E -W -c docs -d build/doctrees . build/html
	@echo "Open build/html/index.html"

bench: $(READY)
	$(call install,-r benchmarks/requirements.txt)
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.general
	$(BIN)/python -m benchmarks.opinions
	$(BIN)/python -m benchmarks.growth
	$(BIN)/python -m benchmarks.boxes
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.notebooks

coverage: $(READY)
	$(BIN)/python -m benchmarks.intervals

# Pin the dependencies anew, for every platform and Python from 3.11 on.
lock: $(READY)
	$(BIN)/uv pip compile -q pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate -o requirements.lock

$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing the pinned dependencies into .venv"
	$(PIP) uv
	$(call install,-e .)
	$(BIN)/python -c 'import $(SLOW_TO_COMPILE)'
	touch $@

# The tools that check the playground's script.
node_modules: package-lock.json
	npm ci --silent --no-audit --no-fund
	touch $@

# Each target installs only the extras that it needs.
$(READY)-%: $(READY)
	$(call install,-e '.[$*]')
	touch $@
