# The Fortran module, built where there is a compiler; `make FC=` leaves it out.
ifeq ($(origin FC),default)
FC := $(if $(shell command -v gfortran),gfortran)
endif
FFLAGS ?= -O2 -g

FORTRAN_LIB := $(BUILD)/lib/libncp_fortran.a
FORTRAN_SOURCES := $(addprefix lib/fortran/,ncp_c.f90 ncp_callbacks.f90 ncp.f90)
MODULES := $(BUILD)/obj/lib/fortran
MODULE_DIR := $(INCLUDEDIR)/ncp/fortran
INSTALLED += $(LIBDIR)/libncp_fortran.a $(LIBDIR)/pkgconfig/ncp-fortran.pc \
	$(addprefix $(MODULE_DIR)/,ncp.mod $(notdir $(FORTRAN_SOURCES)))

ifneq ($(FC),)
FORTRAN_EXAMPLES := $(patsubst %.f90,$(BUILD)/%,$(wildcard examples/*.f90))
ALL += $(FORTRAN_LIB)
TEST_NEEDS += $(FORTRAN_EXAMPLES)
INSTALL_TARGETS += install-fortran

# The C library's instrumentation needs the same run-time libraries here.
FORTRAN = $(FC) $(FFLAGS) $(filter -fsanitize% --coverage,$(CFLAGS))
LINK_FORTRAN = $(call step,LD) $(FORTRAN) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

$(BUILD)/obj/%.o: %.f90 $(BUILD)/settings
	$(call step,FC) $(FORTRAN) -std=f2008 -Wall -Wextra $(if $(WERROR),-Werror) -fPIC -frecursive \
		-I$(MODULES) -J$(@D) -c -o $@ $<

$(MODULES)/ncp_callbacks.o: $(MODULES)/ncp_c.o
$(MODULES)/ncp.o: $(MODULES)/ncp_callbacks.o
$(patsubst $(BUILD)/%,$(BUILD)/obj/%.o,$(FORTRAN_EXAMPLES)): $(MODULES)/ncp.o

$(FORTRAN_LIB): $(FORTRAN_SOURCES:%.f90=$(BUILD)/obj/%.o)
	$(call step,AR) rm -f $@ && $(AR) qcs $@ $^

$(FORTRAN_EXAMPLES): $(BUILD)/%: $(BUILD)/obj/%.o $(FORTRAN_LIB) $(STATIC_LIB)
	$(LINK_FORTRAN)

examples: $(FORTRAN_EXAMPLES)

# A .mod file serves one compiler only, so the sources go with it.
.PHONY: install-fortran
install-fortran: $(FORTRAN_LIB)
	$(call install_files,644,$(LIBDIR),$(FORTRAN_LIB))
	$(call install_files,644,$(MODULE_DIR),$(MODULES)/ncp.mod $(FORTRAN_SOURCES))
	$(call install_template,$(LIBDIR)/pkgconfig,ncp-fortran.pc)
else
LEFT_OUT += "the Fortran module, which needs gfortran (or FC)"
endif
