# The network simplex beside LEMON's, both built with the same optimisation.

bench-programs: build/bench/flow_peers

build/bench/flow_peers: tests/bench/flow_peers.cc build/libhaulplan.a
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -DNDEBUG -Iinclude -Isrc $(CFLAGS) -Wall -Wextra -o $@ $^
