/* The link's event loop. It owns the timers, the signals and the listening connection, and leaves
 * all long work to couriers. */
#include "haulplan/link/link.h"

#include "daemon/log.h"
#include "daemon/service.h"
#include "daemon/signals.h"
#include "daemon/trouble.h"
#include "haulplan/base/clock.h"
#include "link/conninfo.h"
#include "link/holdings.h"
#include "link/leases.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#define SERVER_PATIENCE_S 15.0
#define RECONNECT_PAUSE_S 0.5
#define LOCKED_TICK_S 0.05 /* the end of a transaction that edits a ready batch sends no NOTIFY */
#define ONCE_LOCK_WAIT_S 5.0
#define TICKS_PER_LEASE 8.0

typedef struct Link {
    LinkOptions options;
    Settings settings;
    Instant started_at;
    int signals; /* a signalfd */
    bool stopping, failed;

    Service service;
    Server server;
    bool listening, has_listened;
    WorkingPattern pattern;
    Holdings holdings;
    Trouble trouble;
    double worked_s; /* on clock_seconds(): the end of the last turn that met no fault */
    double busy_s;   /* likewise, of the last turn that held a batch */
} Link;

static const Board NO_BOARD = {0};

static void reload_settings(Link *link) {
    service_reloading(&link->service);
    Settings loaded;
    Error error;
    if (settings_load(link->options.source, &loaded, &error)) {
        memcpy(loaded.database, link->settings.database, sizeof loaded.database);
        link->settings = loaded;
        log_configure(loaded.log_level);
        log_event(about_daemon(LOG_INFO, "reloaded"), "the settings were reloaded");
    } else {
        log_event(about_daemon(LOG_ERR, "reload_failed"), "%s; keeping the running settings",
                  error.text);
    }
}

/* A notification that came in with an answer is no longer in the socket. */
static void await_event(Link *link, double seconds) {
    bool notified = server_was_notified(&link->server);
    struct pollfd sources[] = {
        {.fd = link->signals, .events = POLLIN},
        {.fd = server_descriptor(&link->server), .events = POLLIN},
    };
    poll(sources, ARRAY_LENGTH(sources), notified ? 0 : (int)ceil(seconds * 1000));
    server_was_notified(&link->server);
    struct signalfd_siginfo received;
    while (read(link->signals, &received, sizeof received) == sizeof received) {
        link->stopping |= received.ssi_signo == SIGTERM || received.ssi_signo == SIGINT;
        if (received.ssi_signo == SIGHUP && !link->stopping) {
            reload_settings(link);
        }
    }
}

/* The loop must not wait long for a lock, as on a table that is being migrated. */
static bool listen_to_server(Link *link, Error *error) {
    link->listening &= link->server.connection != NULL;
    if (link->listening) {
        return true;
    }
    if (!server_connect(&link->server, error)) {
        return false;
    }
    server_run(&link->server, "SET lock_timeout = '1s'; LISTEN haulplan_queue");
    link->listening = leases_check_format(&link->server, error);
    link->has_listened |= link->listening;
    return link->listening;
}

/* Planning goes on without a heartbeat that an ERP's trigger refuses. */
static void beat(Link *link, bool running) {
    leases_beat(&link->server, running, link->started_at);
    server_reset(&link->server);
}

static void stop_for(Link *link, const Error *error) {
    log_event(about_daemon(LOG_ERR, "fatal"), "%s", error->text);
    link->stopping = true;
    link->failed = true;
}

/* A service waits for any fault to be mended. `--once` has someone waiting for it, and only sits
 * out a restart of the server or a lock. */
static void meet_fault(Link *link, const Error *error) {
    bool may_pass = link->has_listened && (!link->server.connection || error->kind == ERROR_BUSY);
    bool has_waited = clock_seconds() > link->worked_s + link->settings.lock_wait_s;
    if (link->options.once && (!may_pass || has_waited)) {
        stop_for(link, error);
    } else {
        trouble_report(&link->trouble, error, &NO_BOARD);
    }
}

static void stop_if_drained(Link *link) {
    if (holdings_count(&link->holdings) > 0 || link->busy_s == 0) {
        link->busy_s = link->worked_s;
    }
    if (holdings_count(&link->holdings) > 0) {
        return;
    }
    if (link->holdings.due_is_locked) {
        if (link->worked_s < link->busy_s + ONCE_LOCK_WAIT_S) {
            return;
        }
        log_event(about_daemon(LOG_WARNING, "database_locked"),
                  "a ready batch is left in the queue, since a transaction is still editing it");
    }
    link->stopping = true;
    link->failed = link->holdings.setback_count > 0;
}

/* Returns how long the loop may sleep. */
static double take_turn(Link *link) {
    holdings_reap(&link->holdings);
    Error error;
    bool worked = server_ok(&link->server, &error) && listen_to_server(link, &error) &&
                  holdings_advance(&link->holdings, &error);
    server_reset(&link->server);
    if (!worked) {
        meet_fault(link, &error);
        return RECONNECT_PAUSE_S;
    }
    beat(link, true);
    trouble_clear(&link->trouble, &NO_BOARD);
    link->worked_s = clock_seconds();
    if (link->options.once) {
        stop_if_drained(link);
    }
    double tick_s = link->settings.link_poll_interval_ms / 1000.0;
    if (holdings_count(&link->holdings) > 0) {
        tick_s = fmin(tick_s, link->settings.link_lease_s / TICKS_PER_LEASE);
    }
    return link->holdings.due_is_locked ? fmin(tick_s, LOCKED_TICK_S) : tick_s;
}

static double tell_systemd(Link *link) {
    Arena arena = {0};
    int32_t count = holdings_count(&link->holdings);
    const char *status = "Idle";
    if (link->trouble.latest.kind != ERROR_NONE) {
        status = arena_format(&arena, "Blocked: %s", link->trouble.latest.text);
    } else if (count > 0) {
        status = arena_format(&arena, "Planning %d batch%s", count, count == 1 ? "" : "es");
    }
    double next_ping_s = service_update(&link->service, status);
    arena_free(&arena);
    return next_ping_s;
}

static void serve_queue(Link *link) {
    int32_t workers = link->settings.workers;
    log_event(about_daemon(LOG_INFO, "started"), "haulplan %s is starting a link with %d worker%s",
              HAULPLAN_VERSION, workers, workers == 1 ? "" : "s");
    while (!link->stopping) {
        double tick_s = take_turn(link);
        if (!link->stopping) {
            await_event(link, fmin(tick_s, tell_systemd(link)));
        }
    }
    service_stopping();
    holdings_drop(&link->holdings);
    server_reset(&link->server);
    beat(link, false);
    if (!link->failed) {
        log_event(about_daemon(LOG_INFO, "stopped"), "stopped");
    }
}

bool link_run(LinkOptions options, const Settings *settings, Database *working) {
    Link *link = NEW_ARRAY(Link, 1);
    link->options = options;
    link->settings = *settings;
    link->started_at = time(NULL);
    link->service = service_begin();
    link->server = (Server){
        .conninfo = options.conninfo, .name = "haulplan link", .patience_s = SERVER_PATIENCE_S};
    link->holdings.settings = &link->settings;
    link->holdings.server = &link->server;
    link->holdings.pattern = &link->pattern;
    link->holdings.once = options.once;

    Error error;
    bool ready = conninfo_check(options.conninfo, &error) &&
                 working_pattern_read(working, &link->pattern, &error);
    database_close(working);
    log_configure(settings->log_level);
    link->signals = signals_open();
    if (ready && link->signals < 0) {
        ready = FAIL(&error, ERROR_SYSTEM, "cannot watch for signals: %s", strerror(errno));
    }
    if (ready) {
        serve_queue(link);
    } else {
        stop_for(link, &error);
    }
    bool succeeded = !link->failed;
    close(link->signals);
    server_close(&link->server);
    working_pattern_free(&link->pattern);
    free(link);
    return succeeded;
}
