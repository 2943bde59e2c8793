# make          build build/haulplan
# make deps     install the Debian packages that the build needs
# make demo     plan two examples through a running daemon
# make test     run the unit and system tests under ASan and UBSan
# make lint     run the formatter's check and the linters; `make format` rewrites the C files
# make bench    measure speed and memory beside peers; `make fuzz` fuzzes the parsers
# make install  install under PREFIX and DESTDIR; `make deb` builds a package

VERSION := 0.1.0
PREFIX ?= /usr/local
SYSCONFDIR ?= $(if $(filter /usr,$(PREFIX)),/etc,$(PREFIX)/etc)

# Each variant has its own folder: build/ for release, else build/$(VARIANT)/.
VARIANT ?= release
BUILD := build$(if $(filter release,$(VARIANT)),,/$(VARIANT))
FLAGS_asan := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer \
	-DHAULPLAN_CHECKED
FLAGS_tsan := -O1 -g1 -fsanitize=thread

LIBRARIES := sqlite3 libconfig libsystemd libutf8proc clp jansson uchardet libzip expat \
	xlsxwriter freexl libcurl shapelib zlib libpq
LIBRARY_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --silence-errors --cflags $(LIBRARIES) 2>&-))
LIBRARY_LINKS := $(shell pkg-config --silence-errors --libs $(LIBRARIES) 2>&-) -lcsv -lstdc++ -lm

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror
LANGUAGE := -std=c11 -D_GNU_SOURCE -Iinclude -Isrc $(LIBRARY_FLAGS) \
	-DHAULPLAN_VERSION='"$(VERSION)"' -DHAULPLAN_SYSCONFDIR='"$(SYSCONFDIR)"'
COMPILE = $(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) $(FLAGS_$(VARIANT)) -pthread -MMD -MP
LINK = $(CC) $(CFLAGS) $(FLAGS_$(VARIANT)) $(LDFLAGS) -pthread -Wl,--as-needed

SOURCES := $(sort $(shell find src -name '*.c'))
EMBEDDED := $(sort $(wildcard sql/migrations/*.sql sql/triggers/*.sql sql/postgresql/*.sql \
	src/formats/report/assets/*))
OBJECTS := $(SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/embedded.o
CLI_OBJECTS := $(filter $(BUILD)/obj/src/cli/%,$(OBJECTS))
CORE := $(BUILD)/libhaulplan.a

# For the targets that install packages first and then run make again.
JOBS ?= $(shell nproc)
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all deps clean FORCE
.DELETE_ON_ERROR:

all: $(BUILD)/haulplan

deps:
	@packaging/install-deps.sh build

$(BUILD)/haulplan: $(CLI_OBJECTS) $(CORE)
	@echo "  LD $@"
	@$(LINK) -o $@ $^ $(LIBRARY_LINKS)

$(CORE): $(filter-out $(CLI_OBJECTS),$(OBJECTS)) $(BUILD)/files
	@rm -f $@
	@$(AR) rcs $@ $(filter %.o,$^)

$(BUILD)/obj/src/%.o: src/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	@echo "  CC $@"
	@$(COMPILE) $(WARNINGS) -c -o $@ $<

$(BUILD)/obj/embedded.o: src/base/embed.sh $(EMBEDDED) $(BUILD)/flags $(BUILD)/files
	@mkdir -p $(@D)
	@sh $< $(EMBEDDED) > $(@:.o=.c)
	@$(COMPILE) $(WARNINGS) -c -o $@ $(@:.o=.c)

# Rewrites the target only when the text changes, so that what depends on it is rebuilt only then.
remember = mkdir -p $(@D); echo '$(subst ',,$1)' | cmp -s - $@ || echo '$(subst ',,$1)' > $@

$(BUILD)/flags: FORCE
	@pkg-config --exists $(LIBRARIES) || { echo "Libraries are missing: run 'make deps'." >&2; exit 1; }
	@$(call remember,$(COMPILE) $(WARNINGS))

$(BUILD)/files: FORCE
	@$(call remember,$(SOURCES) $(EMBEDDED))

clean:
	rm -rf build

include $(sort $(wildcard packaging/*.mk tests/*.mk tests/*/*.mk))
-include $(shell find $(BUILD)/obj -name '*.d' 2>&-)
