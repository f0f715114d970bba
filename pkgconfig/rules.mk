# Installation, the source tarball and the recorded binary interface.
.PHONY: install install-library uninstall dist check-abi record-abi
HELP += "install, uninstall: under PREFIX ($(PREFIX)), inside DESTDIR if that is set" \
	"dist: pack the sources as $(BUILD)/libncp-$(VERSION).tar.gz" \
	"check-abi, record-abi: compare the binary interface with pkgconfig/libncp.abi, or record it there"

# $(call install_files,MODE,FOLDER,FILES)
install_files = install -d '$(DESTDIR)$(2)' && install -m $(1) $(3) '$(DESTDIR)$(2)'

# Elsewhere than in the loader's own folders, a client must remember where the shared library is.
RUN_PATH_FLAG := -Wl,-rpath,$${libdir}
RUN_PATH = $(if $(filter /usr/lib% /usr/local/lib,$(LIBDIR)),,$(RUN_PATH_FLAG))

# $(call install_template,FOLDER,NAME) fills in pkgconfig/NAME.in.
under_prefix = $(patsubst $(PREFIX)/%,$${prefix}/%,$(1))
install_template = @echo 'install $(DESTDIR)$(1)/$(2)' && sed \
	-e 's|@VERSION@|$(VERSION)|' -e 's|@SOVERSION@|$(SOVERSION)|' -e 's|@PREFIX@|$(abspath $(PREFIX))|' \
	-e 's|@LIBDIR@|$(call under_prefix,$(LIBDIR))|' -e 's|@INCLUDEDIR@|$(call under_prefix,$(INCLUDEDIR))|' \
	-e 's|@INCLUDEDIR_FROM_LIBDIR@|$(shell realpath -m --relative-to='$(LIBDIR)' '$(INCLUDEDIR)')|' \
	-e 's|@RUN_PATH@|$(RUN_PATH)|' -e 's|@PRIVATE_LIBS@|$(LIB_LIBS)|' \
	pkgconfig/$(2).in | install -D -m 644 /dev/stdin '$(DESTDIR)$(1)/$(2)'

# make splits words at blanks, so `uninstall` would remove the wrong files.
ifneq ($(filter install uninstall,$(MAKECMDGOALS)),)
$(foreach name,PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR,\
	$(if $(word 2,$($(name))),$(error $(name) cannot hold a blank: "$($(name))")))
endif

CMAKE_DIR := $(LIBDIR)/cmake/ncp
INSTALLED += $(INCLUDEDIR)/ncp/ncp.h $(addprefix $(BINDIR)/,$(notdir $(PROGRAMS))) \
	$(addprefix $(MANDIR)/man1/,$(notdir $(MANUALS))) $(CMAKE_DIR)/ncp-config.cmake \
	$(CMAKE_DIR)/ncp-config-version.cmake $(DATADIR)/doc/ncp/LICENSE \
	$(addprefix $(LIBDIR)/,libncp.a libncp.so libncp.so.$(SOVERSION) libncp.so.$(VERSION) pkgconfig/ncp.pc)

# Lets programs find the shared library at once, where the loader searches LIBDIR.
LDCONFIG ?= ldconfig
REFRESH_LOADER = $(if $(DESTDIR),,@if [ "$$(id -u)" = 0 ]; then $(LDCONFIG) 2>/dev/null || true; fi)

install-library: $(STATIC_LIB) $(SHARED_LIB)
	$(call install_files,644,$(INCLUDEDIR)/ncp,include/ncp/ncp.h)
	$(call install_files,644,$(LIBDIR),$(STATIC_LIB) $(SHARED_LIB).$(VERSION))
	ln -sf libncp.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/libncp.so.$(SOVERSION)'
	ln -sf libncp.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/libncp.so'
	$(call install_template,$(LIBDIR)/pkgconfig,ncp.pc)
	$(call install_template,$(CMAKE_DIR),ncp-config.cmake)
	$(call install_template,$(CMAKE_DIR),ncp-config-version.cmake)
	$(call install_files,644,$(DATADIR)/doc/ncp,LICENSE)

install: install-library $(PROGRAMS) $(INSTALL_TARGETS)
	$(call install_files,755,$(BINDIR),$(PROGRAMS))
	$(call install_files,644,$(MANDIR)/man1,$(MANUALS))
	$(REFRESH_LOADER)

# Of the folders, only the project's own go, and only when they are empty.
uninstall:
	rm -f $(foreach file,$(INSTALLED),'$(DESTDIR)$(file)')
	@for folder in $(foreach own,$(INCLUDEDIR)/ncp $(CMAKE_DIR) $(DATADIR)/ncp $(DATADIR)/doc/ncp,'$(DESTDIR)$(own)'); \
		do [ ! -d "$$folder" ] || find "$$folder" -depth -type d -empty -delete; done
	$(REFRESH_LOADER)

DISTRIBUTED := Makefile README.md CHANGELOG.md LICENSE include lib examples test docs pkgconfig \
	.ci .clang-format .clang-tidy .flake8 .gitignore
dist:
	@mkdir -p $(BUILD)
	tar --create --gzip --file $(BUILD)/libncp-$(VERSION).tar.gz --transform 's|^|libncp-$(VERSION)/|S' \
		--sort=name --owner=0 --group=0 --numeric-owner --exclude=__pycache__ --exclude='*~' $(wildcard $(DISTRIBUTED))

# abidw reads the types from the debugging information, so this needs -g, as the default CFLAGS have.
$(BUILD)/libncp.abi: $(SHARED_LIB).$(VERSION)
	abidw --headers-dir include/ncp --drop-private-types --exported-interfaces-only --drop-undefined-syms \
		--no-architecture --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed --type-id-style hash \
		--out-file $@ $<
	@grep -q "name='ncp_stats'" $@ || { echo 'The library has no debugging information: build it with -g.'; exit 1; }

check-abi: $(BUILD)/libncp.abi
	@abidiff pkgconfig/libncp.abi $< || { echo 'The binary interface differs from the recorded one.' \
		'If it has only grown, run: make record-abi'; exit 1; }

record-abi: $(BUILD)/libncp.abi
	cp $< pkgconfig/libncp.abi
