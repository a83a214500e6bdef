# `make lint` and `make format`. FILES="a.c b.lua" narrows either to those files.

FILES ?= $(shell find $(wildcard src lua examples packaging tests tools) -type f) .ci/run
files = $(filter $(1),$(FILES))
# $(call run_on,PATTERNS,COMMAND) runs the command on the matching files, if there are any.
run_on = $(if $(call files,$(1)),@$(2) $(call files,$(1)))

LINTERS := $(BUILD)/linters
LINT_CHECKS := lint-layers lint-format lint-lua lint-python lint-shell lint-gcc lint-clang
.PHONY: lint format $(LINT_CHECKS) objects tidy

lint:
	@$(INSTALL_PACKAGES) build test lint embree
	+@$(SUBMAKE) -s -k -O $(LINT_CHECKS)

format: $(LINTERS)/ready
	$(call run_on,%.c %.h,$(LINTERS)/bin/clang-format -i)
	$(call run_on,%.py,$(LINTERS)/bin/ruff format -q)

$(LINTERS)/ready: tools/requirements.txt
	@$(INSTALL_PACKAGES) lint
	$(make_venv)

lint-layers:
	tools/check-layers.sh

lint-format: $(LINTERS)/ready
	$(call run_on,%.c %.h,$(LINTERS)/bin/clang-format --dry-run -Werror)
	$(call run_on,%.py,$(LINTERS)/bin/ruff format -q --diff)

lint-lua:
	$(call run_on,%.lua,luacheck -q --no-color)

lint-python: $(LINTERS)/ready
	$(call run_on,%.py,$(LINTERS)/bin/ruff check -q)
	$(call run_on,%.py,$(LINTERS)/bin/mypy)

lint-shell:
	$(call run_on,%.sh .ci/run,shellcheck)

# gcc finds some faults only while optimising; clang finds its own without.
lint-gcc:
	$(MAKE) BUILD=$(BUILD)/gcc CC=gcc CFLAGS='-O2 -Werror' objects

lint-clang:
	$(MAKE) BUILD=$(BUILD)/clang CC=clang CFLAGS=-Werror tidy

LINT_OBJECTS = $(filter $(patsubst %.c,$(BUILD)/%.%,$(call files,%.c)), \
	$(CORE_OBJECTS) $(PROGRAM_OBJECTS) $(UNIT_TESTS:=.o) $(FUZZER).o $(LOADING_BENCH).o $(RAYS_BENCHES:=.o) \
	$(BUILD)/tests/bench/embree_peer.o)
objects: $(LINT_OBJECTS)
tidy: $(LINT_OBJECTS:.o=.tidy)

# A stamp follows its object, so a file is checked again only when it or one of its headers has changed.
TIDY = clang-tidy --quiet $*.c -- $(PROJECT_CFLAGS) -fno-caret-diagnostics \
	-Xclang -analyzer-config -Xclang max-nodes=40000
$(BUILD)/%.tidy: $(BUILD)/%.o .clang-tidy
	$(TIDY)
	@touch $@

define isa_tidy_rule
$(BUILD)/%.$(1).tidy: $(BUILD)/%.$(1).o .clang-tidy
	$$(TIDY) $$(call isa_cflags,$(1))
	@touch $$@
endef
$(foreach isa,$(ISAS),$(eval $(call isa_tidy_rule,$(isa))))
