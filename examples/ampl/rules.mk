PACKAGES += libamplsolver-dev
INSTALLED += $(BINDIR)/ncp-ampl $(MANDIR)/man1/ncp-ampl.1
ifneq ($(ASL_FOUND),)
PROGRAMS += $(BUILD)/bin/ncp-ampl
MANUALS += examples/ampl/ncp-ampl.1
else
LEFT_OUT += "ncp-ampl, which needs the AMPL Solver Library (ASL; libamplsolver-dev on Debian)"
LEFT_OUT_TESTS += test/ampl
NOT_TIDIED += examples/ampl/model.c
endif

HELP += "corpus CORPUS=DIR: solve the .nl files under DIR; count and work per group (OPTIONS='name=value ...')"

$(BUILD)/obj/examples/ampl/model.%: AREA_FLAGS += $(ASL_CFLAGS)
$(BUILD)/bin/ncp-ampl: $(call objects,$(wildcard examples/ampl/*.c)) $(STATIC_LIB)
	$(LINK) $(ASL_LIBS) -lm

.PHONY: corpus
corpus: $(BUILD)/bin/ncp-ampl
	@$(if $(CORPUS),,$(error Name a folder of .nl files: make corpus CORPUS=DIR))
	@$(PYTHON) examples/ampl/corpus.py --table $(BUILD)/corpus.tsv $< '$(CORPUS)' $(OPTIONS)
