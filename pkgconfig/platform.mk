# How shared libraries are named and linked: as on Linux and other ELF systems, or as on macOS.
#
#   $(call shared_name,ncp)         libncp.so          what the linker looks for
#   $(call shared_soname,ncp)       libncp.so.0        what the loader looks for
#   $(call shared_file,ncp)         libncp.so.1.2.3    the file itself
#   $(call shared_flags,ncp)        for the link that makes it
#   $(call shared_links,ncp,DIR)    a command that makes the first two in DIR
#   $(BESIDE_ITSELF)                a linker flag: look for libraries in this one's folder
#   $(SYMBOL_PREFIX)                what the object files put before a C name

# The interface only grows, so the soname does not follow the version.
SOVERSION := 0
SYSTEM := $(shell uname -s)

ifeq ($(SYSTEM),Darwin)
shared_name = lib$(1).dylib
shared_soname = lib$(1).$(SOVERSION).dylib
shared_file = lib$(1).$(VERSION).dylib
shared_flags = -dynamiclib -Wl,-install_name,@rpath/$(call shared_soname,$(1)) -Wl,-current_version,$(VERSION)
BESIDE_ITSELF := -Wl,-rpath,@loader_path
SYMBOL_PREFIX := _
# With _POSIX_C_SOURCE alone, macOS hides mkdtemp() and the size of the memory.
SYSTEM_FLAGS := -D_DARWIN_C_SOURCE
OBJCOPY ?= llvm-objcopy
else
shared_name = lib$(1).so
shared_soname = lib$(1).so.$(SOVERSION)
shared_file = lib$(1).so.$(VERSION)
shared_flags = -shared -Wl,-soname,$(call shared_soname,$(1))
BESIDE_ITSELF := -Wl,-rpath,'$$ORIGIN'
OBJCOPY ?= objcopy
endif

shared_names = $(call shared_name,$(1)) $(call shared_soname,$(1)) $(call shared_file,$(1))
shared_links = ln -sf $(call shared_file,$(1)) $(call quoted,$(2)/$(call shared_soname,$(1))) && \
	ln -sf $(call shared_file,$(1)) $(call quoted,$(2)/$(call shared_name,$(1)))
