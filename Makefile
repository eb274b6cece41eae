PYTHON ?= python3
BIN := .venv/bin
SOURCES := Cargo.toml Cargo.lock pyproject.toml $(shell find rust -type f)

# Each worker has a core to itself, on which idle threads of numpy's BLAS would spin.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

.PHONY: run build test test-slow test-arm test-oldest lint docs bench figures

run: build
	@echo "== A million elements of the design on 16 qubits, saved in target/elements.npz"
	@$(BIN)/kerdock sample -m 16 -n 1000000 --seed 1 -o target/elements.npz
	@du -h target/elements.npz
	@echo "== The circuit of an element on 3 qubits"
	@$(BIN)/kerdock sample -m 3 --seed 1 | paste -s -d ';' -
	@echo "== The check that the group is a design"
	@$(BIN)/kerdock verify -m 4
	@echo "== Gate counts up to 16 qubits"
	@$(BIN)/kerdock sweep -m 2,4,8,12,16 -n 200 --seed 1

build: .venv/built

# Everything runs on the accelerated path; what depends on the processor runs on the portable one too.
test: build .venv/group-test
	$(PYTEST) -m "not slow"
	KERDOCK_PORTABLE=1 $(PYTEST) tests/algebra tests/design tests/circuits/test_pinned.py
	cargo test --locked -p kerdock-core
	KERDOCK_PORTABLE=1 cargo test --locked -p kerdock-core

test-slow: build .venv/group-test
	$(PYTEST) -m slow

# Under emulation, on Debian. docs/architecture.md names the packages that it needs.
test-arm:
	RUSTC=/usr/bin/rustc \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64-static \
	sh -ec 'for portable in 0 1; do KERDOCK_PORTABLE=$$portable cargo test --locked -p kerdock-core \
		--lib --target aarch64-unknown-linux-gnu --target-dir target/arm -- --include-ignored; done'

# It leaves out two old files that hold formats of a newer numpy and a newer Qiskit, and a test
# that reads its plot through a newer matplotlib.
OLDEST_PYTHON ?= python3.10
OLDEST := target/oldest/bin

test-oldest: .venv/created
	$(OLDEST_PYTHON) -m venv target/oldest
	$(OLDEST)/pip install --quiet "pip>=25.1"
	$(OLDEST)/pip install --quiet --group oldest
	VIRTUAL_ENV=$(abspath target/oldest) $(BIN)/maturin develop --release --locked
	$(OLDEST)/pytest -q tests/devices tests/test_saved_formats.py tests/programs/test_dialects.py \
		tests/programs/test_generated.py tests/circuits/test_exports.py tests/circuits/test_shorten.py \
		tests/test_output.py tests/rb/test_results.py tests/rb/test_trust.py \
		-k "(not test_pickles or version) and not custom-v2 and not reported_everywhere"

lint: build .venv/group-lint
	cargo fmt --all --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --workspace --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest -q tests/test_layers.py
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/ci.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format CITATION.cff
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest kerdock._core

docs: build .venv/group-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs site
	@echo "The manual is in site/index.html"

bench: build .venv/group-bench
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest -q benches --benchmark-quiet

figures: build .venv/group-bench
	$(BIN)/python benches/figures.py
	$(BIN)/python benches/figures_tomography.py
	$(BIN)/python benches/figures_arrays.py

.venv/created:
	@echo "Creating .venv"
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "pip>=25.1" "maturin>=1.9,<2"
	touch $@

.venv/built: .venv/created $(SOURCES)
	@echo "Compiling the Rust core. The first build takes a minute or two; each crate is named as it starts."
	VIRTUAL_ENV=$(abspath .venv) $(BIN)/maturin develop --release --locked
	touch $@

.venv/group-%: .venv/created pyproject.toml
	@echo "Installing the Python packages of the group $*"
	$(BIN)/pip install --quiet --group $*
	touch $@
