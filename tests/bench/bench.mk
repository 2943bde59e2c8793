# `make bench`. TOPICS selects some of the files here, as in `make bench TOPICS='flow scale'`.

.PHONY: bench bench-programs

# Debian's own Python is the one that sees Debian's SciPy.
bench:
	@packaging/install-deps.sh build bench
	@$(SUBMAKE) all bench-programs
	@/usr/bin/python3 -B tests/bench/run.py $(TOPICS)
