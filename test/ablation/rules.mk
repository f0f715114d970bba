HELP += "ablation CORPUS=DIR FIELD=DIR: what method=auto loses without each method, on .nl files and a field suite"

ABLATION := $(BUILD)/test/ablation
SWITCHED_LIB := $(ABLATION)/strategy.o $(call objects,test/ablation/switch.c) $(STATIC_LIB)

$(ABLATION)/strategy.o: $(call objects,lib/method/strategy.c)
	$(call step,CP) $(OBJCOPY) --redefine-sym $(SYMBOL_PREFIX)ncp_method_applies=$(SYMBOL_PREFIX)switched_method_applies $< $@

$(ABLATION)/ncp-ampl: $(call objects,$(wildcard examples/ampl/*.c)) $(SWITCHED_LIB)
	$(LINK) $(ASL_LIBS)

.PHONY: ablation
ablation: field-suite $(ABLATION)/ncp-ampl
	@$(if $(CORPUS),,$(error Name a folder of .nl files: make ablation CORPUS=DIR FIELD=DIR))
	@$(CC) $(FIELD_FLAGS) -o $(ABLATION)/with_ncp $(FIELD)/with_ncp.c $(FIELD_MODELS) $(SWITCHED_LIB) $(LIB_LIBS)
	@$(call recorded,docs/methods.md,ablation) $(PYTHON) -B test/ablation/table.py $(ABLATION) '$(CORPUS)' \
		$(FIELD)/peers.tsv $(METHODS)
