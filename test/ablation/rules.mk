HELP += "ablation CORPUS=DIR: what each rung of method=auto adds, on a corpus and on the hydrogen sweep"

RUNGS := watchdog capped_newton line_search interior proximal restarts polish
ABLATION := $(BUILD)/test/ablation
SWITCHED_LADDER := $(ABLATION)/ladder.o $(call objects,test/ablation/rungs.c)

$(ABLATION)/ladder.o: $(call objects,lib/method/ladder.c)
	$(call step,CP) $(OBJCOPY) $(foreach rung,$(RUNGS),--redefine-sym ncp_$(rung)=switched_$(rung)) $< $@

$(ABLATION)/ncp-ampl: $(SWITCHED_LADDER) $(call objects,$(wildcard examples/ampl/*.c)) $(STATIC_LIB)
	$(LINK) $(ASL_LIBS)

$(ABLATION)/ncp-hydrogen: $(SWITCHED_LADDER) $(call objects,examples/hydrogen/main.c) $(HYDROGEN_SHARED_OBJECTS) \
		$(STATIC_LIB)
	$(LINK) $(HYDROGEN_LIBS)

.PHONY: ablation
ablation: $(ABLATION)/ncp-ampl $(ABLATION)/ncp-hydrogen
	@$(if $(CORPUS),,$(error Name a folder of .nl files: make ablation CORPUS=DIR))
	@$(PYTHON) test/ablation/table.py $(ABLATION) '$(CORPUS)' $(RUNGS)
