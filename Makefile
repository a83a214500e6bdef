# `make` builds ./ptlua; everything else goes under $(BUILD).

BUILD ?= build
PROGRAM ?= ptlua
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

PACKAGES := lua5.4 stb cglm
WARNINGS := -Wall -Wextra -Wconversion -Wshadow
# The libraries' headers are system headers: their warnings are not ours.
PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES)))
PROJECT_CFLAGS := -std=c11 -D_GNU_SOURCE -DCGLM_ALL_UNALIGNED -pthread -Isrc $(PACKAGE_CFLAGS) $(WARNINGS)
LIBRARIES := $(shell $(PKG_CONFIG) --libs lua5.4 stb) -lm -pthread

# The kernel is compiled once for each instruction set.
ISAS := base $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),avx2 avx512)
KERNEL_CFLAGS := -ffp-contract=fast -fno-math-errno -Wno-psabi
ISA_CFLAGS_base :=
ISA_CFLAGS_avx2 := -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
ISA_CFLAGS_avx512 := $(ISA_CFLAGS_avx2) -mavx512f -mavx512vl -mavx512dq -mavx512bw

CORE_SOURCES := $(wildcard $(patsubst %,src/%/*.c,base image scene formats accel render))
KERNEL_SOURCES := $(wildcard src/kernel/*.c)
PROGRAM_SOURCES := $(wildcard src/bind/*.c src/cli/*.c)
CORE_OBJECTS := $(CORE_SOURCES:%.c=$(BUILD)/%.o) \
	$(foreach isa,$(ISAS),$(KERNEL_SOURCES:%.c=$(BUILD)/%.$(isa).o))
PROGRAM_OBJECTS := $(PROGRAM_SOURCES:%.c=$(BUILD)/%.o)
COMPILE = $(CC) $(PROJECT_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP

.PHONY: all clean unit-tests
.SECONDARY:
all: $(PROGRAM)

include optional.mk

$(PROGRAM): $(PROGRAM_OBJECTS) $(BUILD)/libptlua.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(BUILD)/libptlua.a: $(CORE_OBJECTS)
	@rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

define isa_rules
$(BUILD)/%.$(1).o: %.c
	@mkdir -p $$(@D)
	$$(COMPILE) $$(KERNEL_CFLAGS) $$(ISA_CFLAGS_$(1)) -DKERNEL_ISA=$(1) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call isa_rules,$(isa))))

# Each tests/unit/NAME_test.c is a cmocka program. Those in tests/unit/kernel are built for each instruction set.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*_test.c)) \
	$(foreach isa,$(ISAS),$(patsubst %.c,$(BUILD)/%.$(isa),$(wildcard tests/unit/kernel/*_test.c)))
unit-tests: $(UNIT_TESTS)
$(UNIT_TESTS): %: %.o $(BUILD)/libptlua.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) $(shell $(PKG_CONFIG) --libs cmocka)

clean:
	rm -rf $(BUILD) $(PROGRAM)

-include $(shell find $(BUILD)/src $(BUILD)/tests -name '*.d' 2>/dev/null)
