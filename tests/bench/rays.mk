# `make bench-rays` times ray queries and BVH builds beside Embree, with the kernel that ptlua would pick.

RAYS_BENCHES := $(ISAS:%=$(BUILD)/tests/bench/rays.%)

.PHONY: bench-rays run-rays-bench
bench-rays:
	@$(INSTALL_PACKAGES) build embree
	+@$(SUBMAKE) -s run-rays-bench

run-rays-bench: $(RAYS_BENCHES) $(PROGRAM)
	$(BUILD)/tests/bench/rays.$$('$(abspath $(PROGRAM))' --version | grep -owE 'avx512|avx2|base') \
		'$(PTLUA_DATA)/meshes/bunny.ply' '$(PTLUA_DATA)/meshes/dragon.ply'

$(RAYS_BENCHES): %: %.o $(BUILD)/tests/bench/embree_peer.o $(BUILD)/libptlua.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -l$(if $(wildcard /usr/include/embree4),embree4,embree3)
