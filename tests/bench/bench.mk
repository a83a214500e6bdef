# `make bench` measures ptlua beside other renderers. BENCH passes options: try BENCH=--help.

PEERS := $(BUILD)/peers

.PHONY: bench
bench:
	@$(INSTALL_PACKAGES) build bench
	+@$(SUBMAKE) -s all scenes $(PEERS)/ready
	@PTLUA='$(abspath $(PROGRAM))' $(PEERS)/bin/python tests/bench/bench.py --output $(BUILD)/bench $(BENCH)

$(PEERS)/ready: tests/bench/requirements.txt
	$(make_venv)
