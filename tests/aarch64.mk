# `make test-aarch64` cross-compiles, and runs the closed forms and the tests of the lanes under qemu-user.

ARM_LIBRARIES := liblua5.4-0 liblua5.4-dev libstb0 libstb-dev libcglm0 libcglm-dev libcmocka0 libcmocka-dev \
	lua-filesystem lua-system lua-term
ARM_FOLDER := $(BUILD)/arm64-libraries
ARM_ROOT := $(abspath $(ARM_FOLDER))/root
ARM_LIB := $(ARM_ROOT)/usr/lib/aarch64-linux-gnu

.PHONY: test-aarch64
test-aarch64: $(ARM_FOLDER)/ready
	@$(INSTALL_PACKAGES) aarch64
	+@$(SUBMAKE) -s run-tests BUILD=$(BUILD)/aarch64 PROGRAM=$(BUILD)/aarch64/ptlua \
		ONLY='$(or $(ONLY),closed_forms lanes_test)' BUSTED='$(or $(BUSTED),--exclude-tags=slow)' \
		CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar \
		PKG_CONFIG='env PKG_CONFIG_SYSROOT_DIR=$(ARM_ROOT) PKG_CONFIG_LIBDIR=$(ARM_LIB)/pkgconfig pkg-config' \
		CPPFLAGS='-isystem $(ARM_ROOT)/usr/include/aarch64-linux-gnu' LDFLAGS=-Wl,-rpath,$(ARM_LIB) \
		EMULATOR='qemu-aarch64 -L /usr/aarch64-linux-gnu -E LUA_CPATH_5_4=$(ARM_LIB)/lua/5.4/?.so'

$(ARM_FOLDER)/ready: tests/aarch64.mk
	@tools/fetch-arm64.sh $(@D) $(ARM_LIBRARIES) && touch $@
