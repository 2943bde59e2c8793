# The formatter and the linters. A C file that passed is not checked again until it or a header changes.

C_FILES := $(sort $(shell find include src tests -name '*.[ch]' -o -name '*.cc'))
SHELL_FILES := .ci/run $(sort $(shell find src sql tests packaging -name '*.sh' -o -name '*.bash'))
TIDY_STAMPS := $(patsubst %,build/tidy/%.ok,$(filter %.c,$(C_FILES)))

.PHONY: lint tidy format

lint:
	@packaging/install-deps.sh build lint
	@echo clang-format; clang-format --dry-run --Werror $(C_FILES)
	python3 -B tests/check_source.py
	flake8
	shellcheck $(SHELL_FILES)
	@$(SUBMAKE) --keep-going tidy

tidy: $(TIDY_STAMPS)

build/tidy/%.ok: % .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(LANGUAGE) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@$(CC) $(LANGUAGE) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@touch $@

format:
	@clang-format -i $(C_FILES)

-include $(TIDY_STAMPS:.ok=.d)
