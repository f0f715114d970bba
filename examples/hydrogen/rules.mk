HYDROGEN := $(BUILD)/bin/ncp-hydrogen
HYDROGEN_PHYSICS_OBJECTS := $(call objects,$(wildcard examples/hydrogen/physics/*.c))
# All but main(), for a second program to share. It needs HYDROGEN_FLAGS and HYDROGEN_LIBS.
HYDROGEN_SHARED_OBJECTS := $(HYDROGEN_PHYSICS_OBJECTS) $(call objects,examples/hydrogen/failure.c \
	$(wildcard $(addprefix examples/hydrogen/,input/*.c run/*.c output/*.c)))
HYDROGEN_FLAGS := -Iexamples/hydrogen
HYDROGEN_LIBS ?= -linih

PROGRAMS += $(HYDROGEN)
MANUALS += examples/hydrogen/ncp-hydrogen.1
$(BUILD)/obj/examples/hydrogen/%: AREA_FLAGS += $(HYDROGEN_FLAGS)
$(HYDROGEN): $(call objects,examples/hydrogen/main.c) $(HYDROGEN_SHARED_OBJECTS) $(STATIC_LIB)
	$(LINK) $(HYDROGEN_LIBS)

HYDROGEN_CASES := $(wildcard examples/hydrogen/cases/*.ini)
INSTALL_TARGETS += install-hydrogen-cases
INSTALLED += $(HYDROGEN_CASES:examples/hydrogen/cases/%=$(DATADIR)/ncp/cases/%)

.PHONY: install-hydrogen-cases demo sweep hydrogen-docs
install-hydrogen-cases:
	install -d "$(DESTDIR)$(DATADIR)/ncp/cases"
	install -m 644 $(HYDROGEN_CASES) "$(DESTDIR)$(DATADIR)/ncp/cases"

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
