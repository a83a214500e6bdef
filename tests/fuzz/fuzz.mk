# `make fuzz` runs libFuzzer on each reader for FUZZ_SECONDS, and `make fuzz FUZZ_TARGETS="obj ply"` on some. The corpus
# grows under $(BUILD)/fuzz, where a log and any input that fails are left too. `make fuzz-seeded` is a short run from
# the seeds alone, with a fixed random seed.

FUZZ_SECONDS ?= 60
FUZZ_TARGETS ?= $(notdir $(wildcard tests/fuzz/seeds/*))
FUZZ_OPTIONS = -max_total_time=$(FUZZ_SECONDS)
FUZZ_CORPUS = corpus

FUZZER := $(BUILD)/tests/fuzz/readers
FUZZ_CFLAGS := -O1 -g1 -fno-omit-frame-pointer -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
fuzz_make = $(SUBMAKE) -s BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(FUZZ_CFLAGS)' $(FUZZ_TARGETS:%=run-fuzz-%)

.PHONY: fuzz fuzz-seeded
fuzz:
	@$(INSTALL_PACKAGES) build fuzz
	+@$(fuzz_make) -k

fuzz-seeded:
	@$(INSTALL_PACKAGES) build fuzz
	@rm -rf $(BUILD)/fuzz/seeded
	+@$(fuzz_make) FUZZ_CORPUS=seeded FUZZ_OPTIONS='-seed=1 -runs=10000 -max_total_time=5'

$(FUZZER): $(FUZZER).o $(BUILD)/readers.a
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(BUILD)/readers.a: $(filter $(foreach folder,base image scene formats,$(BUILD)/src/$(folder)/%),$(CORE_OBJECTS))
	@rm -f $@
	$(AR) rcs $@ $^

run-fuzz-%: $(FUZZER)
	@mkdir -p $(BUILD)/$(FUZZ_CORPUS)/$*
	@PTLUA_FUZZ_TARGET=$* $(FIXED_ADDRESSES) $< $(FUZZ_OPTIONS) -timeout=20 -dict=tests/fuzz/words.dict \
		-artifact_prefix=$(BUILD)/$*- $(BUILD)/$(FUZZ_CORPUS)/$* tests/fuzz/seeds/$* >$(BUILD)/$*.log 2>&1 || \
		{ tail -n 60 $(BUILD)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(BUILD)/$*.log)"
