# Installing, and the source archive, the Debian package and the Lua module: see docs/install.md.

VERSION := $(shell sed -n 's/.*PTLUA_VERSION "\(.*\)"/\1/p' src/bind/module.h)

.PHONY: install uninstall dist deb module

# The script takes PREFIX and DESTDIR from the environment, where make puts them and nothing needs quoting.
install: $(PROGRAM)
	@packaging/install.sh install $(PROGRAM) $(OIDN)/lib

uninstall:
	@packaging/install.sh uninstall

ARCHIVED := Makefile $(wildcard *.md *.mk *.ini *.toml *.rockspec .clang-* LICENSE*) .ci .gitignore .luacheckrc \
	docs examples lua packaging src stubs tests tools
dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/ptlua-$(VERSION).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
		--exclude=__pycache__ --exclude='*~' --transform='s,^,ptlua-$(VERSION)/,S' $(ARCHIVED)

deb:
	@$(INSTALL_PACKAGES) build package
	+@$(SUBMAKE) -s all
	@packaging/deb.sh $(PROGRAM) $(VERSION) $(BUILD)

module:
	+@$(SUBMAKE) BUILD=$(BUILD)/module MODULE_CFLAGS='-fPIC -fvisibility=hidden' $(BUILD)/module/ptlua.so

# Lua's functions come from the program that loads it. It is never unloaded: a thread that has rendered frees its
# workspace when it ends, which may be after Lua has closed.
$(BUILD)/ptlua.so: $(filter $(BUILD)/src/bind/%,$(PROGRAM_OBJECTS)) $(BUILD)/embedded.o $(BUILD)/libptlua.a
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-z,nodelete -o $@ $^ $(CORE_LIBRARIES)
