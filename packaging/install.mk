# `make install`, `make uninstall` and `make deb`.

BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
DOCDIR ?= $(DATADIR)/doc/haulplan
UNITDIR ?= $(PREFIX)/lib/systemd/system
CONFIGURATION := $(DESTDIR)$(SYSCONFDIR)/haulplan/haulplan.conf

STAGED := $(BUILD)/staged
FILL_IN = sed -e 's|@VERSION@|$(VERSION)|g' -e 's|@BINDIR@|$(BINDIR)|g' \
	-e 's|@SYSCONFDIR@|$(SYSCONFDIR)|g' -e 's|@DOCDIR@|$(DOCDIR)|g'
FILL_IN_PAGE = $(FILL_IN) -e '/@GENERATED@/{r $@.part' -e 'd}' $< > $@

# Pairs of source:destination.
INSTALLED := \
	$(STAGED)/haulplan.service:$(UNITDIR)/haulplan.service \
	$(STAGED)/haulplan-link.service:$(UNITDIR)/haulplan-link.service \
	$(STAGED)/haulplan-link.8:$(DATADIR)/man/man8/haulplan-link.8 \
	packaging/systemd/sysusers.conf:$(PREFIX)/lib/sysusers.d/haulplan.conf \
	packaging/systemd/tmpfiles.conf:$(PREFIX)/lib/tmpfiles.d/haulplan.conf \
	$(STAGED)/haulplan.1:$(DATADIR)/man/man1/haulplan.1 \
	$(STAGED)/haulplan.conf.5:$(DATADIR)/man/man5/haulplan.conf.5 \
	packaging/completion.bash:$(DATADIR)/bash-completion/completions/haulplan \
	$(STAGED)/haulplan-nightly.service:$(DOCDIR)/examples/haulplan-nightly.service \
	packaging/systemd/haulplan-nightly.timer:$(DOCDIR)/examples/haulplan-nightly.timer \
	$(foreach f,README.md LICENSE $(wildcard docs/*.md docs/*/*),$f:$(DOCDIR)/$f) \
	$(foreach f,$(wildcard sql/examples/*.sql sql/examples/*/*),$f:$(DOCDIR)/$(f:sql/%=%))

.PHONY: install uninstall deb

install: $(BUILD)/haulplan $(foreach pair,$(INSTALLED),$(firstword $(subst :, ,$(pair))))
	install -D -m 755 $< '$(DESTDIR)$(BINDIR)/haulplan'
	@for pair in $(INSTALLED); do install -D -m 644 "$${pair%%:*}" '$(DESTDIR)'"$${pair#*:}" || exit; done
	test -e '$(CONFIGURATION)' || install -D -m 644 etc/haulplan.conf '$(CONFIGURATION)'

# The configuration and the database stay.
uninstall:
	rm -f '$(DESTDIR)$(BINDIR)/haulplan'
	@for pair in $(INSTALLED); do rm -f '$(DESTDIR)'"$${pair#*:}"; done
	rm -rf '$(DESTDIR)$(DOCDIR)'

$(STAGED)/%.service: packaging/systemd/%.service.in FORCE
	@mkdir -p $(@D)
	@$(FILL_IN) $< > $@

$(STAGED)/%.8: packaging/man/%.8.in FORCE
	@mkdir -p $(@D)
	@$(FILL_IN) $< > $@

$(STAGED)/haulplan.1: packaging/man/haulplan.1.in $(BUILD)/haulplan FORCE
	@mkdir -p $(@D)
	@packaging/man/generate.sh commands $(BUILD)/haulplan > $@.part
	@$(FILL_IN_PAGE)

$(STAGED)/haulplan.conf.5: packaging/man/haulplan.conf.5.in FORCE
	@mkdir -p $(@D)
	@packaging/man/generate.sh settings etc/haulplan.conf > $@.part
	@$(FILL_IN_PAGE)

deb:
	@packaging/install-deps.sh build deb
	@MAKEFLAGS= packaging/build-deb.sh $(VERSION) build/deb
