HYDROGEN := $(BUILD)/bin/ncp-hydrogen
HYDROGEN_PHYSICS_OBJECTS := $(call objects,$(wildcard examples/hydrogen/physics/*.c))
# All but main(), for a second program to share. It needs HYDROGEN_FLAGS and HYDROGEN_LIBS.
HYDROGEN_SHARED_OBJECTS := $(HYDROGEN_PHYSICS_OBJECTS) $(call objects,examples/hydrogen/failure.c \
	$(wildcard $(addprefix examples/hydrogen/,input/*.c run/*.c output/*.c)))
HYDROGEN_FLAGS := -Iexamples/hydrogen $(INIH_CFLAGS)
HYDROGEN_LIBS ?= $(INIH_LIBS)
HYDROGEN_CASES := $(wildcard examples/hydrogen/cases/*.ini)

PACKAGES += libinih-dev gnuplot-nox python3-meshio
INSTALLED += $(BINDIR)/ncp-hydrogen $(MANDIR)/man1/ncp-hydrogen.1 \
	$(HYDROGEN_CASES:examples/hydrogen/cases/%=$(DATADIR)/ncp/cases/%)
ifneq ($(INIH_FOUND),)
PROGRAMS += $(HYDROGEN)
MANUALS += examples/hydrogen/ncp-hydrogen.1
INSTALL_TARGETS += install-hydrogen-cases
LEFT_OUT += $(if $(shell command -v gnuplot),,"the figures of ncp-hydrogen until gnuplot is installed")
else
LEFT_OUT += "ncp-hydrogen, which needs inih (libinih-dev on Debian)"
LEFT_OUT_TESTS += test/hydrogen test/compatibility/test_cases
NOT_TIDIED += examples/hydrogen/input/reader.c
$(BUILD)/obj/examples/hydrogen/input/reader.o: inih-is-missing
.PHONY: inih-is-missing
inih-is-missing:
	$(error ncp-hydrogen needs inih (libinih-dev on Debian), which was not found. `make deps` installs or lists all)
endif

$(BUILD)/obj/examples/hydrogen/%: AREA_FLAGS += $(HYDROGEN_FLAGS)
$(HYDROGEN): $(call objects,examples/hydrogen/main.c) $(HYDROGEN_SHARED_OBJECTS) $(STATIC_LIB)
	$(LINK) $(HYDROGEN_LIBS)

.PHONY: install-hydrogen-cases demo sweep hydrogen-docs
install-hydrogen-cases:
	$(call install_files,644,$(DATADIR)/ncp/cases,$(HYDROGEN_CASES))

HELP += "demo: run the paper's hydrogen case and draw its figures"
demo: $(HYDROGEN)
	@$(HYDROGEN) solver.method=newton solver.tolerance=1e-5 output.figures=false output.vtk=false --quiet \
		--output $(BUILD)/demo/loose
	$(HYDROGEN) solver.method=newton solver.tolerance=1e-10 --output $(BUILD)/demo
	@if command -v gnuplot >/dev/null; then (cd $(BUILD)/demo && gnuplot) <examples/hydrogen/demo.gp && \
		echo 'Figures:' && ls $(BUILD)/demo/*.png; fi

HELP += "sweep: run hydrogen over injection rates and time steps, with plain Newton and with auto"
sweep: $(HYDROGEN)
	@$(PYTHON) examples/hydrogen/sweep.py $(HYDROGEN)

HELP += "hydrogen-docs: write the hydrogen reference page and figures in docs/ again"
hydrogen-docs: demo
	$(HYDROGEN) --reference >docs/hydrogen-keys.md
	$(HYDROGEN) examples/hydrogen/cases/section.ini --output $(BUILD)/demo/section
	mkdir -p docs/figures
	for name in paper convergence $(foreach q,density saturation pressure,$(q)-during $(q)-after); do \
		cp $(BUILD)/demo/$$name.png docs/figures/hydrogen-$$name.png; done
	cp $(BUILD)/demo/section/saturation-map.png docs/figures/hydrogen-section.png
