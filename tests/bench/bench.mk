# `make bench` measures ptlua beside other renderers. BENCH passes options: try BENCH=--help.

PEERS := $(BUILD)/peers

.PHONY: bench bench-methods
bench:
	@$(INSTALL_PACKAGES) build bench
	+@$(SUBMAKE) -s all scenes $(PEERS)/ready
	@PTLUA='$(abspath $(PROGRAM))' $(PEERS)/bin/python tests/bench/bench.py --output $(BUILD)/bench $(BENCH)

# The other estimators beside the default one. BENCH passes parameters, as in BENCH="sections=bdpt scenes=spheres".
bench-methods:
	@$(INSTALL_PACKAGES) build
	+@$(SUBMAKE) -s all scenes denoiser
	@'$(abspath $(PROGRAM))' --quiet tests/bench/methods.lua folder='$(PTLUA_SCENES)' $(BENCH)

$(PEERS)/ready: tests/bench/requirements.txt
	$(make_venv)
