/* The configuration file. docs/manual/configuration.md describes each setting. */
#ifndef HAULPLAN_DAEMON_SETTINGS_H
#define HAULPLAN_DAEMON_SETTINGS_H

#include "haulplan/base/error.h"
#include "haulplan/model/input_limits.h"

#include <stdint.h>
#include <stdio.h>

#define SETTINGS_DEFAULT_FILE HAULPLAN_SYSCONFDIR "/haulplan/haulplan.conf"

enum {
    SETTING_TEXT_SIZE = 512, /* SQLite's own limit on a path */
    MAX_WORKERS = 64,
};

/* Plain values, so that it can be copied and sent to a worker. */
typedef struct Settings {
    char database[SETTING_TEXT_SIZE];
    char journal_mode[SETTING_TEXT_SIZE];
    double lock_wait_s; /* how long a command waits for another writer */
    int32_t poll_interval_ms;

    int32_t workers;
    int32_t threads; /* of each solve */
    int32_t worker_memory_mb;
    double time_limit_s;
    char time_zone[SETTING_TEXT_SIZE];
    double deadline_margin_minutes;

    InputLimits limits;

    int32_t link_lease_s;
    int32_t link_poll_interval_ms;

    int32_t prune_after_days; /* 0: never */
    char log_level[SETTING_TEXT_SIZE];
} Settings;

/* Where the settings come from: the command line's --config and --db, each of which may be NULL. */
typedef struct SettingsSource {
    const char *file; /* NULL: SETTINGS_DEFAULT_FILE, which may be absent */
    const char *database;
} SettingsSource;

Settings settings_default(void);

bool settings_want_wal(const Settings *settings);
int settings_lock_wait_ms(const Settings *settings);

/* On failure `settings` is unchanged, and the error names the file and line. */
bool settings_load(SettingsSource source, Settings *settings, Error *error);

/* Prints every setting, as a configuration file. */
void settings_print(const Settings *settings, FILE *stream);

#endif
