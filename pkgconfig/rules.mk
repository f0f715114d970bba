# Installation, the source tarball and the recorded binary interface.
.PHONY: install install-library install-library-files uninstall static-library link-flags dist check-abi record-abi
HELP += "install, uninstall: under PREFIX ($(PREFIX)), inside DESTDIR if that is set" \
	"install-library: install the C library alone" \
	"dist: pack the sources as $(BUILD)/libncp-$(VERSION).tar.gz" \
	"check-abi, record-abi: compare the binary interface with pkgconfig/libncp.abi, or record it there"

staged = $(call quoted,$(DESTDIR)$(1))
# $(call install_files,MODE,FOLDER,FILES)
install_files = $(if $(strip $(3)),install -d $(call staged,$(2)) && install -m $(1) $(3) $(call staged,$(2)))
# $(call install_shared,NAME)
install_shared = $(call install_files,755,$(LIBDIR),$(BUILD)/lib/$(call shared_file,$(1))) && \
	$(call shared_links,$(1),$(DESTDIR)$(LIBDIR))

# Elsewhere than in the loader's own folders, a client must remember where the shared library is. /usr/local/lib is
# not one of them on every system.
LOADER_FOLDERS := /usr/lib /usr/lib32 /usr/lib64 /usr/lib/%-linux-gnu
RUN_PATH_FLAG := -Wl,-rpath,$${libdir}
RUN_PATH = $(if $(filter $(LOADER_FOLDERS),$(LIBDIR)),,$(RUN_PATH_FLAG))
STATIC_LIBS = $(shell $(FIND_DEPENDENCIES) static)

# $(call relative_path,FROM,TO), for absolute paths with blanks in place of their slashes.
rest = $(wordlist 2,$(words $(1)),$(1))
relative_path = $(if $(and $(1),$(filter $(firstword $(1)),$(firstword $(2)))),$(call \
	relative_path,$(call rest,$(1)),$(call rest,$(2))),. $(patsubst %,/..,$(1)) $(addprefix /,$(2)))
INCLUDEDIR_FROM_LIBDIR = $(subst $(space),,$(call relative_path,$(subst /, ,$(LIBDIR)),$(subst /, ,$(INCLUDEDIR))))
space := $(subst ,, )

# $(call install_template,FOLDER,NAME) fills in pkgconfig/NAME.in.
under_prefix = $(patsubst $(PREFIX)/%,$${prefix}/%,$(1))
fill = -e $(call quoted,s|@$(1)@|$(subst |,\|,$(subst &,\&,$(2)))|)
install_template = @echo install $(call staged,$(1)/$(2)) && install -d $(call staged,$(1)) && sed \
	$(foreach name,VERSION PREFIX INCLUDEDIR_FROM_LIBDIR RUN_PATH,$(call fill,$(name),$($(name)))) \
	$(if $(filter ncp-petsc.pc,$(2)),$(foreach name,MPI_PACKAGE PETSC_RUN_PATH,$(call fill,$(name),$($(name))))) \
	$(foreach name,LIBDIR INCLUDEDIR,$(call fill,$(name),$(call under_prefix,$($(name))))) \
	$(call fill,SHARED_FILE,$(call shared_file,ncp)) $(if $(filter ncp.pc,$(2)),$(call fill,STATIC_LIBS,$(STATIC_LIBS))) \
	pkgconfig/$(2).in >$(call staged,$(1)/$(2)) && chmod 644 $(call staged,$(1)/$(2))

# make splits words at blanks, so `uninstall` would remove the wrong files.
ifneq ($(filter install install-% uninstall,$(MAKECMDGOALS)),)
$(foreach name,$(FOLDERS),$(if $(word 2,$($(name))),$(error $(name) cannot hold a blank)))
endif

CMAKE_DIR := $(LIBDIR)/cmake/ncp
INSTALLED += $(INCLUDEDIR)/ncp/ncp.h $(addprefix $(BINDIR)/,$(notdir $(PROGRAMS))) \
	$(addprefix $(MANDIR)/man1/,$(notdir $(MANUALS))) $(CMAKE_DIR)/ncp-config.cmake \
	$(CMAKE_DIR)/ncp-config-version.cmake $(DATADIR)/doc/ncp/LICENSE \
	$(addprefix $(LIBDIR)/,libncp.a $(call shared_names,ncp) pkgconfig/ncp.pc)

# Lets programs that were linked without pkg-config find the shared library at once, where the loader searches LIBDIR.
LDCONFIG ?= ldconfig
REFRESH_LOADER = $(if $(DESTDIR),,@if [ "$$(id -u)" = 0 ]; then $(LDCONFIG) 2>/dev/null || true; fi)

# $(call advise,BINDIR or nothing)
advise = $(if $(DESTDIR),,@PKG_CONFIG=$(call quoted,$(PKG_CONFIG)) sh pkgconfig/advise.sh \
	$(call quoted,$(INCLUDEDIR)) $(call quoted,$(LIBDIR)) $(call quoted,$(1)))

install-library-files: $(STATIC_LIB) $(SHARED_LIB)
	$(call install_files,644,$(INCLUDEDIR)/ncp,include/ncp/ncp.h)
	$(call install_files,644,$(LIBDIR),$(STATIC_LIB))
	$(call install_shared,ncp)
	$(call install_template,$(LIBDIR)/pkgconfig,ncp.pc)
	$(call install_template,$(CMAKE_DIR),ncp-config.cmake)
	$(call install_template,$(CMAKE_DIR),ncp-config-version.cmake)
	$(call install_files,644,$(DATADIR)/doc/ncp,LICENSE)

install-library: install-library-files
	$(REFRESH_LOADER)
	$(call advise,)

install: all install-library-files $(INSTALL_TARGETS)
	$(call install_files,755,$(BINDIR),$(PROGRAMS))
	$(call install_files,644,$(MANDIR)/man1,$(MANUALS))
	$(REFRESH_LOADER)
	$(call advise,$(if $(PROGRAMS),$(BINDIR)))

# Of the folders, only the project's own go, and only when they are empty.
uninstall:
	rm -f $(foreach file,$(sort $(INSTALLED)),$(call staged,$(file)))
	@for folder in $(foreach own,$(INCLUDEDIR)/ncp $(CMAKE_DIR) $(DATADIR)/ncp $(DATADIR)/doc/ncp,$(call staged,$(own))); \
		do [ ! -d "$$folder" ] || find "$$folder" -depth -type d -empty -delete; done
	$(REFRESH_LOADER)

# For pkgconfig/CMakeLists.txt.
static-library: $(STATIC_LIB)
link-flags:
	$(if $(MISSING),$(error $(MISSING)))
	@echo $(call quoted,$(LIB_LIBS))

DISTRIBUTED := Makefile README.md CHANGELOG.md LICENSE include lib examples test docs pkgconfig \
	.ci .clang-format .clang-tidy .flake8 .gitignore
RELEASE := libncp-$(VERSION)
# GNU's tar and BSD's name these differently.
TAR_OWNER = $(if $(findstring GNU,$(shell tar --version)),--sort=name --owner=0 --group=0,--uid 0 --gid 0)
dist:
	@rm -rf $(BUILD)/dist && mkdir -p $(BUILD)/dist/$(RELEASE) && cp -pR $(wildcard $(DISTRIBUTED)) $(BUILD)/dist/$(RELEASE)
	tar -czf $(BUILD)/$(RELEASE).tar.gz $(TAR_OWNER) --numeric-owner --exclude=__pycache__ --exclude='*~' \
		-C $(BUILD)/dist $(RELEASE)
	@rm -rf $(BUILD)/dist

# abidw reads the types from the debugging information, so this needs -g, as the default CFLAGS have.
$(BUILD)/libncp.abi: $(SHARED_FILE)
	abidw --headers-dir include/ncp --drop-private-types --exported-interfaces-only --drop-undefined-syms \
		--no-architecture --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed --type-id-style hash \
		--out-file $@ $<
	@grep -q "name='ncp_stats'" $@ || { echo 'The library has no debugging information: build it with -g.'; exit 1; }

check-abi: $(BUILD)/libncp.abi
	@abidiff pkgconfig/libncp.abi $< || { echo 'The binary interface differs from the recorded one.' \
		'If it has only grown, run: make record-abi'; exit 1; }

record-abi: $(BUILD)/libncp.abi
	cp $< pkgconfig/libncp.abi
