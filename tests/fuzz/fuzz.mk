# `make fuzz` runs each libFuzzer target for FUZZ_SECONDS; `make fuzz-table` runs one. It needs
# clang, and is no part of CI. Corpora and any crashing input stay in build/fuzz.

FUZZ_SECONDS ?= 300
FUZZ_TARGETS := $(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
FLAGS_fuzz := -O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

# The readers and what they need, so that the solver is not built.
FUZZ_SOURCES := $(wildcard src/base/*.c src/model/*.c src/formats/read/*.c) \
	src/formats/places/place_name.c src/formats/classic_files.c src/formats/short_text.c tests/fuzz/fuzzing.c

.PHONY: fuzz fuzz-programs
.SECONDARY: $(FUZZ_TARGETS:%=build/fuzz/obj/tests/fuzz/fuzz_%.o) build/fuzz/obj/tests/fuzz/fuzzing.o

fuzz: $(FUZZ_TARGETS:%=fuzz-%)

fuzz-programs:
	@packaging/install-deps.sh build fuzz
	@$(SUBMAKE) VARIANT=fuzz CC=clang $(FUZZ_TARGETS:%=build/fuzz/fuzz_%)

build/fuzz/fuzz_%: build/fuzz/obj/tests/fuzz/fuzz_%.o $(FUZZ_SOURCES:%.c=build/fuzz/obj/%.o)
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBRARY_LINKS)

fuzz-%: fuzz-programs
	@mkdir -p build/fuzz/corpus/$*
	build/fuzz/fuzz_$* -max_total_time=$(FUZZ_SECONDS) -timeout=10 -artifact_prefix=build/fuzz/ \
		-dict=tests/fuzz/words.dict build/fuzz/corpus/$* tests/fuzz/seeds/$*
