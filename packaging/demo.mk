# `make demo`.

.PHONY: demo

demo:
	@packaging/install-deps.sh build demo
	@$(SUBMAKE) all
	@packaging/demo.sh $(BUILD)/haulplan build/demo
