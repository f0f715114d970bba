HELP += "ablation CORPUS=DIR: what each rung of method=auto adds on the .nl files under DIR"

RUNGS := watchdog capped_newton line_search interior proximal restarts polish
ABLATION := $(BUILD)/test/ablation

$(ABLATION)/ladder.o: $(call objects,lib/method/ladder.c)
	$(call step,CP) $(OBJCOPY) $(foreach rung,$(RUNGS),--redefine-sym ncp_$(rung)=switched_$(rung)) $< $@

$(ABLATION)/ncp-ampl: $(ABLATION)/ladder.o $(call objects,test/ablation/rungs.c $(wildcard examples/ampl/*.c)) $(STATIC_LIB)
	$(LINK) $(ASL_LIBS)

.PHONY: ablation
ablation: $(ABLATION)/ncp-ampl
	@$(if $(CORPUS),,$(error Name a folder of .nl files: make ablation CORPUS=DIR))
	@$(PYTHON) test/ablation/table.py $< '$(CORPUS)' $(RUNGS)
