# `make` builds ./ptlua and installs nothing; everything else goes under $(BUILD).
# `make demo`, `test`, `lint`, `format` and `bench` first install what they need: see docs/development.md.

BUILD ?= build
PROGRAM ?= ptlua
CFLAGS ?= -O2 -g1
PKG_CONFIG ?= pkg-config
JOBS ?= $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

# Systems differ in their name for Lua 5.4.
LUA_PACKAGE := $(shell for name in lua5.4 lua-5.4 lua54 lua lua5.4; do \
	$(PKG_CONFIG) --exists "$$name >= 5.4 $$name < 5.5" 2>/dev/null && break; done; echo $$name)
PACKAGES := $(LUA_PACKAGE) stb cglm
WARNINGS := -Wall -Wextra -Wconversion -Wshadow
# The libraries' headers are system headers: their warnings are not ours.
PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null))
PROJECT_CFLAGS := -std=c11 -D_GNU_SOURCE -DCGLM_ALL_UNALIGNED -pthread -Isrc $(PACKAGE_CFLAGS) $(WARNINGS)
CORE_LIBRARIES := $(shell $(PKG_CONFIG) --libs stb 2>/dev/null) -lm -pthread -ldl
LIBRARIES := $(shell $(PKG_CONFIG) --libs $(LUA_PACKAGE) 2>/dev/null) $(CORE_LIBRARIES)

# The kernel is compiled once for each instruction set. ISAS=base in a new BUILD folder is quicker to build.
ISAS ?= base $(if $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
KERNEL_CFLAGS := -ffp-contract=fast -fno-math-errno -Wno-psabi
ISA_CFLAGS_base :=
ISA_CFLAGS_avx2 := -mavx2 -mfma -mbmi -mbmi2 -mpopcnt -mtune=skylake
ISA_CFLAGS_avx512 := $(ISA_CFLAGS_avx2) -mavx512f -mavx512vl -mavx512dq -mavx512bw \
	-mtune=skylake-avx512 -mprefer-vector-width=512
isa_cflags = $(KERNEL_CFLAGS) $(ISA_CFLAGS_$(1)) -DKERNEL_ISA=$(1)
$(BUILD)/src/render/dispatch.o: PROJECT_CFLAGS += $(if $(filter avx%,$(ISAS)),,-DONLY_BASE_KERNEL)

CORE_SOURCES := $(wildcard $(patsubst %,src/%/*.c,base image scene formats accel render))
KERNEL_SOURCES := $(wildcard src/kernel/*.c)
PROGRAM_SOURCES := $(wildcard src/bind/*.c src/cli/*.c)
CORE_OBJECTS := $(CORE_SOURCES:%.c=$(BUILD)/%.o) \
	$(foreach isa,$(ISAS),$(KERNEL_SOURCES:%.c=$(BUILD)/%.$(isa).o))
PROGRAM_OBJECTS := $(PROGRAM_SOURCES:%.c=$(BUILD)/%.o)
RUN_PROGRAM = $(dir $(PROGRAM))$(notdir $(PROGRAM))
COMPILE = $(CC) $(PROJECT_CFLAGS) $(CPPFLAGS) $(CFLAGS) $(MODULE_CFLAGS) -MMD -MP

.PHONY: all clean demo gallery reference libraries-present
.DEFAULT_GOAL := all
.SECONDARY:
all: $(PROGRAM)

include optional.mk

$(PROGRAM): $(PROGRAM_OBJECTS) $(BUILD)/embedded.o $(BUILD)/libptlua.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

# The folders are prerequisites too, so that a file that goes away is noticed.
EMBEDDED_FOLDERS := $(wildcard lua examples)
EMBEDDED_FILES := $(sort $(shell find $(EMBEDDED_FOLDERS) -type f ! -name '.*' ! -name '*~' \
	\( -path 'lua/*' -o -name '*.lua' \)))
$(BUILD)/embedded.o: tools/embed.sh src/bind/embedded.h $(EMBEDDED_FILES) $(shell find $(EMBEDDED_FOLDERS) -type d)
	@mkdir -p $(@D)
	@tools/embed.sh $(EMBEDDED_FILES) > $(BUILD)/embedded.c
	$(CC) -Isrc $(CPPFLAGS) $(CFLAGS) $(MODULE_CFLAGS) -c -o $@ $(BUILD)/embedded.c

$(BUILD)/libptlua.a: $(CORE_OBJECTS)
	@rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/%.o: %.c | libraries-present
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

define isa_rules
$(BUILD)/%.$(1).o: %.c | libraries-present
	@mkdir -p $$(@D)
	$$(COMPILE) $$(call isa_cflags,$(1)) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call isa_rules,$(isa))))

libraries-present:
	@$(PKG_CONFIG) --exists $(PACKAGES) || { echo "ptlua needs pkg-config, Lua 5.4, stb and cglm." \
		"Run 'tools/install-packages.sh build' or 'make demo' to install them." >&2; exit 1; }

# A target that installs packages goes on in a second make, which asks pkg-config afresh.
INSTALL_PACKAGES := tools/install-packages.sh
SUBMAKE = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

# A recipe for FOLDER/ready: a Python environment in FOLDER, with the first prerequisite's requirements.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
define make_venv
	@echo "Installing $< into $(@D)"
	@$(PYTHON) -m venv $(@D) && $(@D)/bin/pip install -q --disable-pip-version-check -r $< && touch $@
endef

demo:
	@$(INSTALL_PACKAGES) build
	+@$(SUBMAKE) -s all
	$(RUN_PROGRAM) examples/cornell.lua

# The tables of fields in docs/, the editor stubs and the man page's options.
reference: $(PROGRAM)
	$(RUN_PROGRAM) tools/reference.lua

# PICTURES="arcade roulette" keeps those of these examples.
gallery:
	@$(INSTALL_PACKAGES) build gallery
	+@$(SUBMAKE) -s all
	@tools/gallery.sh $(PROGRAM) docs/images $(PICTURES)

clean:
	rm -rf $(BUILD) $(PROGRAM)

include packaging/packaging.mk tests/tests.mk tests/aarch64.mk tests/fuzz/fuzz.mk
include tests/bench/bench.mk tests/bench/loading.mk tests/bench/rays.mk tests/bench/viewer.mk tools/lint.mk
-include $(shell find $(BUILD)/src $(BUILD)/tests -name '*.d' 2>/dev/null)
