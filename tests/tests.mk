# The unit tests' program, and `make test`.

UNIT_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard tests/unit/*.c)))

.PHONY: test test-programs

# TESTS selects suites by name, as in `make test TESTS='network daemon'`.
test:
	@packaging/install-deps.sh build test
	@$(SUBMAKE) VARIANT=release all
	@$(SUBMAKE) VARIANT=asan test-programs
	@python3 -B tests/run.py $(TESTS)

test-programs: $(BUILD)/haulplan $(BUILD)/unit-tests

$(BUILD)/unit-tests: $(UNIT_OBJECTS) $(CORE)
	@$(LINK) -o $@ $^ $(LIBRARY_LINKS) -lcunit

$(BUILD)/obj/tests/%.o: tests/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	@echo "  CC $@"
	@$(COMPILE) -Wall -Wextra -c -o $@ $<
