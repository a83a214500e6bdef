# `make bench-viewer` measures the viewer, on the display if there is one and otherwise under Xvfb.

.PHONY: bench-viewer
bench-viewer:
	@$(INSTALL_PACKAGES) build viewer
	+@$(SUBMAKE) -s all
	@$(if $(DISPLAY)$(WAYLAND_DISPLAY),,xvfb-run -a -s '-screen 0 1280x1024x24') \
		$(abspath $(PROGRAM)) tests/bench/viewer.lua $(BENCH)
