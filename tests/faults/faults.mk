# The libraries that system tests preload into the daemon, so that the product needs no test hooks.

FAULT_LIBRARIES := build/faults/gate.so build/faults/fail.so build/faults/kill_at_write.so

test-programs: $(FAULT_LIBRARIES)

build/faults/%.so: tests/faults/%.c tests/faults/worker_job.h $(wildcard src/daemon/*.h include/haulplan/*/*.h)
	@mkdir -p $(@D)
	@echo "  CC $@"
	@$(CC) $(LANGUAGE) -O1 -g -Wall -Wextra -shared -fPIC -o $@ $<
