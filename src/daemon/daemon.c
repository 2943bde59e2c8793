/* The event loop. It owns every timer and signal, and leaves all long work to workers. */
#include "haulplan/daemon/daemon.h"

#include "daemon/log.h"
#include "daemon/service.h"
#include "daemon/signals.h"
#include "daemon/tasks.h"
#include "daemon/trouble.h"
#include "haulplan/base/clock.h"
#include "haulplan/store/heartbeat.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#define RETRY_AFTER_FAULT_S 0.5
#define PRUNE_INTERVAL_S 3600.0
#define BUSY_TICK_S 0.05 /* the longest tick while workers run, whatever poll_interval_ms is */
#define STOPPING_TICK_S 0.01

typedef struct Daemon {
    SettingsSource source;
    Settings settings;
    bool once;
    Instant started_at;
    int signals; /* a signalfd */
    bool stopping, failed;

    Service service;
    Storage storage;
    Tasks tasks;
    Trouble trouble;
    Worker pruner;
    bool beat_refused;                    /* the last one was, by an ERP's trigger */
    int64_t change_count, schema_version; /* of the database, when the heartbeat last looked */
    double next_try_s, next_beat_s, next_prune_s; /* on clock_seconds() */
} Daemon;

static void keep_until_restart(const char *name, char *loaded, const char *running) {
    if (strcmp(loaded, running) != 0) {
        log_event(about_daemon(LOG_WARNING, "restart_needed"),
                  "%s stays \"%s\" until the daemon is restarted", name, running);
        memcpy(loaded, running, SETTING_TEXT_SIZE);
    }
}

static void reload(Daemon *daemon) {
    service_reloading(&daemon->service);
    Settings loaded;
    Error error;
    if (!settings_load(daemon->source, &loaded, &error)) {
        log_event(about_daemon(LOG_ERR, "reload_failed"), "%s; keeping the running settings",
                  error.text);
        return;
    }
    keep_until_restart("database", loaded.database, daemon->settings.database);
    keep_until_restart("journal_mode", loaded.journal_mode, daemon->settings.journal_mode);
    daemon->settings = loaded;
    daemon->next_prune_s = 0;
    tasks_distrust(&daemon->tasks); /* time_zone bears on not_before */
    log_configure(loaded.log_level);
    log_event(about_daemon(LOG_INFO, "reloaded"), "the settings were reloaded");
}

static void wait_for_events(Daemon *daemon, double seconds) {
    struct pollfd sources[] = {{.fd = daemon->signals, .events = POLLIN},
                               {.fd = daemon->storage.alarm, .events = POLLIN}};
    if (poll(sources, ARRAY_LENGTH(sources), (int)ceil(seconds * 1000)) <= 0) {
        return;
    }
    storage_silence_alarm(&daemon->storage);
    struct signalfd_siginfo received;
    while (read(daemon->signals, &received, sizeof received) == sizeof received) {
        if (received.ssi_signo == SIGTERM || received.ssi_signo == SIGINT) {
            daemon->stopping = true;
        } else if (received.ssi_signo == SIGHUP && !daemon->stopping) {
            reload(daemon);
        }
    }
}

static void reap(Daemon *daemon) {
    tasks_reap(&daemon->tasks);
    JobReport report;
    if (!worker_poll(&daemon->pruner, &report) || !*report.text) {
        return;
    }
    if (report.end == JOB_FINISHED) {
        log_event(about_daemon(LOG_INFO, "pruned"), "%s", report.text);
    } else {
        log_event(about_daemon(LOG_WARNING, "prune_failed"), "pruning did not finish: %s%s",
                  report.end == JOB_CRASHED ? "its worker " : "", report.text);
    }
}

static bool prune_if_due(Daemon *daemon, Error *error) {
    if (daemon->settings.prune_after_days == 0 || daemon->pruner.pid ||
        clock_seconds() < daemon->next_prune_s) {
        return true;
    }
    daemon->next_prune_s = clock_seconds() + PRUNE_INTERVAL_S;
    Job job = {JOB_PRUNE, daemon->settings, daemon->storage.file, .slot = NO_SLOT};
    return worker_start(&daemon->pruner, &job, error);
}

static bool write_heartbeat(Daemon *daemon, bool running, Error *error) {
    Database *database = daemon->storage.database;
    if (!database_begin_write(database, error)) {
        return false;
    }
    if (!database_check_format(database, error)) {
        database_rollback(database);
        return false;
    }
    heartbeat_write(database, running, daemon->started_at);
    return database_commit(database, error);
}

/* A restore brings back an old heartbeat, and like any change of schema it raises this number. */
static bool schema_has_changed(Daemon *daemon) {
    if (daemon->change_count == daemon->tasks.change_count) {
        return false;
    }
    int64_t before = daemon->schema_version;
    daemon->change_count = daemon->tasks.change_count;
    daemon->schema_version = database_schema_version(daemon->storage.database);
    return daemon->schema_version != before;
}

static bool beat_if_due(Daemon *daemon, Error *error) {
    if (schema_has_changed(daemon)) {
        daemon->next_beat_s = 0;
    }
    if (clock_seconds() < daemon->next_beat_s) {
        return database_ok(daemon->storage.database, error);
    }
    bool written = write_heartbeat(daemon, true, error);
    if (!written && !database_was_refused(daemon->storage.database)) {
        return false;
    }
    if (!written && !daemon->beat_refused) {
        log_event(about_daemon(LOG_WARNING, "heartbeat_refused"),
                  "planning goes on, but the heartbeat cannot be written: %s", error->text);
    }
    daemon->beat_refused = !written;
    daemon->next_beat_s = clock_seconds() + HEARTBEAT_INTERVAL_S;
    tasks_distrust(&daemon->tasks); /* an ERP's trigger on the heartbeat may have queued a batch */
    return true;
}

static void drop_lost_database(Daemon *daemon) {
    if (storage_is_lost(&daemon->storage, &daemon->settings)) {
        tasks_drop(&daemon->tasks);
        worker_kill(&daemon->pruner);
        storage_abandon(&daemon->storage, &daemon->settings);
        daemon->next_try_s = 0;
        daemon->next_beat_s = 0;
    }
}

static void give_up(Daemon *daemon, const Error *error) {
    log_event(about_daemon(LOG_ERR, "fatal"), "%s", error->text);
    daemon->stopping = true;
    daemon->failed = true;
}

/* A service waits for almost any fault to be mended. A file that it could never use is a mistake in
 * how it was started, and `--once` has someone waiting for it. */
static void handle_fault(Daemon *daemon, const Error *error) {
    bool unusable_from_start =
        error->kind == ERROR_INPUT && !daemon->service.ready && !daemon->storage.has_connected;
    if (daemon->storage.has_rival || unusable_from_start ||
        (daemon->once && error->kind != ERROR_BUSY)) {
        give_up(daemon, error);
    } else {
        trouble_report(&daemon->trouble, error, &daemon->storage.board);
    }
}

/* True if there is nothing left to do. */
static bool tend_database(Daemon *daemon) {
    Error error;
    if (!storage_check(&daemon->storage, &daemon->settings, &error) ||
        !tasks_advance(&daemon->tasks, &error) || !beat_if_due(daemon, &error) ||
        !prune_if_due(daemon, &error)) {
        handle_fault(daemon, &error);
        if (error.kind != ERROR_BUSY) {
            storage_reset(&daemon->storage, &daemon->settings);
            tasks_distrust(&daemon->tasks);
            daemon->next_try_s = clock_seconds() + RETRY_AFTER_FAULT_S;
        }
        return false;
    }
    if (!tasks_are_blocked(&daemon->tasks)) {
        trouble_clear(&daemon->trouble, &daemon->storage.board);
    }
    return tasks_are_drained(&daemon->tasks) && !daemon->pruner.pid;
}

static void tick(Daemon *daemon) {
    reap(daemon);
    drop_lost_database(daemon);
    if (daemon->tasks.obstacle.kind != ERROR_NONE) {
        handle_fault(daemon, &daemon->tasks.obstacle);
        daemon->tasks.obstacle.kind = ERROR_NONE;
    }
    if (!daemon->stopping && clock_seconds() >= daemon->next_try_s && tend_database(daemon)) {
        daemon->stopping = daemon->once;
    }
}

/* Returns how long the loop may sleep. */
static double report_status(Daemon *daemon) {
    char status[sizeof daemon->trouble.latest.text + sizeof "Blocked: "] = "Idle";
    int32_t running = tasks_running(&daemon->tasks);
    if (daemon->trouble.latest.kind != ERROR_NONE) {
        snprintf(status, sizeof status, "Blocked: %s", daemon->trouble.latest.text);
    } else if (running > 0) {
        snprintf(status, sizeof status, "Planning %d batch%s", running, running == 1 ? "" : "es");
    }
    double tick_s = daemon->settings.poll_interval_ms / 1000.0;
    if (!tasks_are_drained(&daemon->tasks)) {
        tick_s = fmin(tick_s, BUSY_TICK_S);
    }
    return fmin(tick_s, service_update(&daemon->service, status));
}

static void shut_down(Daemon *daemon) {
    service_stopping();
    worker_kill(&daemon->pruner);
    tasks_stop_workers(&daemon->tasks);
    while (tasks_running(&daemon->tasks) > 0) {
        wait_for_events(daemon, STOPPING_TICK_S);
        tasks_reap(&daemon->tasks);
    }
    drop_lost_database(daemon);
    /* If this fails, the next daemon recovers the batches, and the heartbeat grows old. */
    Error error;
    if (daemon->storage.database && daemon->storage.board.open &&
        tasks_release(&daemon->tasks, &error)) {
        write_heartbeat(daemon, false, &error);
    }
    tasks_drop(&daemon->tasks);
    storage_close(&daemon->storage);
    if (!daemon->failed) {
        log_event(about_daemon(LOG_INFO, "stopped"), "stopped");
    }
}

static void serve(Daemon *daemon) {
    const Settings *settings = &daemon->settings;
    log_event(about_daemon(LOG_INFO, "started"), "haulplan %s is starting on %s with %d worker%s",
              HAULPLAN_VERSION, settings->database, settings->workers,
              settings->workers == 1 ? "" : "s");
    while (!daemon->stopping) {
        tick(daemon);
        if (!daemon->stopping) {
            wait_for_events(daemon, report_status(daemon));
        }
    }
    shut_down(daemon);
}

bool daemon_run(SettingsSource source, const Settings *settings, bool once) {
    log_configure(settings->log_level);
    int signals = signals_open();
    if (signals < 0) {
        log_event(about_daemon(LOG_ERR, "fatal"), "cannot watch for signals: %s", strerror(errno));
        return false;
    }
    Daemon *daemon = NEW_ARRAY(Daemon, 1);
    daemon->source = source;
    daemon->settings = *settings;
    daemon->once = once;
    daemon->started_at = time(NULL);
    daemon->signals = signals;
    daemon->service = service_begin();
    daemon->storage = storage_begin();
    daemon->tasks.settings = &daemon->settings;
    daemon->tasks.storage = &daemon->storage;
    daemon->tasks.once = once;
    serve(daemon);
    bool succeeded = !daemon->failed;
    free(daemon);
    close(signals);
    return succeeded;
}
