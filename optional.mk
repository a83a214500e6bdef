# Optional libraries. Only their headers are used here: src/base/library.h opens them when they are first needed.
# `make WITHOUT="OpenEXR assimp"` builds as if those packages were not installed.

# The installed file of library $(2) of package $(1), by the name that outlasts upgrades: libNAME.so.N.
library_link = $(patsubst -l%,$(shell $(PKG_CONFIG) --variable=libdir $(1))/lib%,\
	$(firstword $(filter -l$(2) -l$(2)-%,$(shell $(PKG_CONFIG) --libs-only-l $(1)))))
library_file = $(foreach link,$(library_link),$(or $(wildcard $(link).dylib),\
	$(addprefix $(dir $(link)),$(shell objdump -p $(link).so 2>/dev/null | sed -n 's/^ *SONAME *//p')),$(link).so))

# $(call optional_library,MACRO,package,library) gives the package's include path and defines MACRO as the
# library's file, if pkg-config knows the package.
optional_library = $(if $(filter-out $(WITHOUT),$(shell $(PKG_CONFIG) --exists $(2) && echo $(2))),\
	-D$(1)=\"$(strip $(call library_file,$(2),$(3)))\" \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I $(2))))

OPTIONAL_CFLAGS := $(strip \
	$(call optional_library,OPENEXR_CORE_LIBRARY,OpenEXR,OpenEXRCore) \
	$(call optional_library,OPENEXR_LIBRARY,OpenEXR,OpenEXR) \
	$(call optional_library,ASSIMP_LIBRARY,assimp,assimp) \
	$(call optional_library,SDL2_LIBRARY,sdl2,SDL2))
PROJECT_CFLAGS += $(OPTIONAL_CFLAGS)

# A source that tests one of the macros is compiled again when a package comes or goes.
OPTIONAL_SOURCES := $(shell grep -rlE --include='*.c' '^.if.*_LIBRARY' src tests)
$(OPTIONAL_SOURCES:%.c=$(BUILD)/%.o): $(BUILD)/optional-libraries
$(BUILD)/optional-libraries: check-optional-libraries
	@mkdir -p $(@D)
	@echo '$(OPTIONAL_CFLAGS)' | cmp -s - $@ || echo '$(OPTIONAL_CFLAGS)' > $@
.PHONY: check-optional-libraries

# `make denoiser` fetches Open Image Denoise into the folder where src/image/oidn.c looks for it.
OIDN := build/oidn
.PHONY: denoiser
denoiser: $(OIDN)/ready
$(OIDN)/ready: tools/fetch-denoiser.sh
	@$(INSTALL_PACKAGES) denoiser
	@tools/fetch-denoiser.sh $(PYTHON) $(OIDN) && touch $@
