# `make test` and its sanitized forms. ONLY="a b" keeps the test files whose paths hold one of those words, and
# BUSTED="--filter=glass" passes options to busted.

export PTLUA_DATA ?= $(abspath ../shared/data)

# A program that is built elsewhere, as the sanitized ones are, would not find what `make denoiser` fetched.
export PTLUA_OIDN ?= $(abspath $(wildcard $(OIDN)/lib/libOpenImageDenoise.so.2))

# The reference scenes read "../data", so they run from a copy with a link of that name beside it.
export PTLUA_SCENES := $(abspath $(BUILD)/stage/scenes)
.PHONY: scenes
scenes:
	@mkdir -p $(BUILD)/stage && cp -R tests/scenes $(BUILD)/stage
	@ln -sfn "$$(realpath -m "$$PTLUA_DATA")" $(BUILD)/stage/data

# Each tests/unit/NAME_test.c is a cmocka program. Those in tests/unit/kernel are built for each instruction set.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*_test.c)) \
	$(foreach isa,$(ISAS),$(patsubst %.c,$(BUILD)/%.$(isa),$(wildcard tests/unit/kernel/*_test.c)))
SPECS := $(wildcard tests/lua/*_spec.lua)
# Those in tests/lua/kernel run once on each kernel, as NAME_spec.lua.ISA.
KERNEL_SPECS := $(foreach isa,$(ISAS),$(addsuffix .$(isa),$(wildcard tests/lua/kernel/*_spec.lua)))
.PHONY: $(KERNEL_SPECS)
# The specs come first: they take longest.
CHOSEN_TESTS := $(foreach test,$(SPECS) $(KERNEL_SPECS) $(UNIT_TESTS), \
	$(if $(strip $(foreach word,$(or $(ONLY),tests/),$(findstring $(word),$(test)))),$(test)))

.PHONY: test test-address test-threads unit-tests run-tests
unit-tests: $(UNIT_TESTS)
$(UNIT_TESTS): %: %.o $(BUILD)/libptlua.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) $(shell $(PKG_CONFIG) --libs cmocka)
$(BUILD)/tests/unit/assimp_models_test: LIBRARIES += $(if $(findstring ASSIMP_LIBRARY,$(OPTIONAL_CFLAGS)),-lassimp)

test:
	@$(INSTALL_PACKAGES) build test
	+@$(SUBMAKE) -s run-tests

run-tests: scenes $(CHOSEN_TESTS) $(if $(filter tests/lua/%,$(CHOSEN_TESTS)),$(PROGRAM))
	PTLUA='$(abspath $(PROGRAM))' $(LAUNCHER) tests/run.sh $(JOBS) $(BUILD)/logs $(CHOSEN_TESTS)

# $(call sanitized,FOLDER,SANITIZERS). Older sanitizers crash at random where the system scatters addresses widely,
# so that is turned off if it can be. PTLUA_SANITIZER tells a test not to measure or limit memory.
sanitized = $(MAKE) --no-print-directory test BUILD=$(BUILD)/$(1) PROGRAM=$(BUILD)/$(1)/ptlua PTLUA_SANITIZER=$(1) \
	CFLAGS='-O1 -g1 -fno-omit-frame-pointer $(addprefix -fsanitize=,$(2)) -fno-sanitize-recover=all' \
	LAUNCHER='$(FIXED_ADDRESSES)'
FIXED_ADDRESSES = $(shell setarch -R true 2>/dev/null && echo setarch -R)

test-address:
	+@ASAN_OPTIONS=allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1 \
		$(call sanitized,address,address undefined) BUSTED='--exclude-tags=slow $(BUSTED)'

THREADED_TESTS = $(shell grep -rlE '\#threads|thread_pool|pthread' --include='*_spec.lua' --include='*_test.c' tests)
test-threads:
	+@TSAN_OPTIONS='halt_on_error=1 allocator_may_return_null=1' $(call sanitized,thread,thread) \
		ONLY='$(or $(ONLY),$(basename $(THREADED_TESTS)))' BUSTED='--tags=threads --exclude-tags=slow $(BUSTED)'

# Run examples/cluster under Open MPI, and under a one-node Slurm too, which needs root.
.PHONY: test-mpi test-cluster
test-mpi:
	@$(INSTALL_PACKAGES) build mpi
	+@$(SUBMAKE) -s all
	tests/cluster/run.sh $(PROGRAM) mpi

test-cluster: test-mpi
	@$(INSTALL_PACKAGES) slurm
	tests/cluster/run.sh $(PROGRAM) slurm

# Installs from the archive, the Debian package, the rockspec and a clone, into a temporary folder.
.PHONY: test-install
test-install: dist
	@$(INSTALL_PACKAGES) build test install
	+@$(SUBMAKE) -s all
	tests/install/run.sh $(JOBS) $(BUILD)/ptlua-$(VERSION).tar.gz $(PROGRAM)

# Tries the editor stubs in a language server.
.PHONY: test-editor
test-editor: $(BUILD)/editor/ready
	$(BUILD)/editor/bin/python tests/editor_check.py

$(BUILD)/editor/ready: tests/editor_requirements.txt
	@$(INSTALL_PACKAGES) lint
	$(make_venv)

# Compares pt.compare's FLIP with NVIDIA's.
.PHONY: test-flip
test-flip: $(PROGRAM) $(BUILD)/flip/ready
	$(BUILD)/flip/bin/python tests/flip_check.py $(PROGRAM)

$(BUILD)/flip/ready: tests/flip_requirements.txt
	@$(INSTALL_PACKAGES) lint
	$(make_venv)
