ASL_CFLAGS ?= -isystem /usr/include/ampl-netlib-solvers
ASL_LIBS ?= -lamplsolver -lm

PACKAGES += libamplsolver-dev
PROGRAMS += $(BUILD)/bin/ncp-ampl
MANUALS += examples/ampl/ncp-ampl.1
HELP += "corpus CORPUS=DIR: solve the .nl files under DIR; count and work per group (OPTIONS='name=value ...')"

$(BUILD)/obj/examples/ampl/model.%: AREA_FLAGS += $(ASL_CFLAGS)
$(BUILD)/bin/ncp-ampl: $(call objects,$(wildcard examples/ampl/*.c)) $(STATIC_LIB)
	$(LINK) $(ASL_LIBS)

.PHONY: corpus
corpus: $(BUILD)/bin/ncp-ampl
	@$(if $(CORPUS),,$(error Name a folder of .nl files: make corpus CORPUS=DIR))
	@$(PYTHON) examples/ampl/corpus.py --table $(BUILD)/corpus.tsv $< '$(CORPUS)' $(OPTIONS)
