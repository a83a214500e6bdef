# `make bench-loading` times the mesh readers. It needs 1.2 GB of scratch space under $(BUILD).

LOADING_BENCH := $(BUILD)/tests/bench/loading

.PHONY: bench-loading
bench-loading:
	@$(INSTALL_PACKAGES) build test
	@$(SUBMAKE) -s $(LOADING_BENCH)
	$(LOADING_BENCH) $(dir $(LOADING_BENCH))

$(LOADING_BENCH): $(LOADING_BENCH).o $(BUILD)/libptlua.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -lassimp
