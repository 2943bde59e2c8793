/* The table of settings, and reading it from a libconfig file. */
#include "haulplan/settings.h"

#include "haulplan/text.h"
#include "haulplan/timestamp.h"

#include <errno.h>
#include <libconfig.h>
#include <stdlib.h>
#include <string.h>

typedef enum SettingType {
    SETTING_INTEGER, /* an int32_t */
    SETTING_NUMBER,  /* a double */
    SETTING_PATH,    /* this and the rest are text */
    SETTING_CHOICE,
    SETTING_TIME_ZONE,
} SettingType;

typedef struct Setting {
    const char *name;
    size_t offset; /* in Settings */
    SettingType type;
    double min, max, number; /* the range and default of a number */
    const char *text;        /* the default of a text */
    const char *const *choices;
} Setting;

#define FIELD(name) #name, offsetof(Settings, name)

enum { MAX_FILE_BYTES = 1024 * 1024 };

static const char *const journal_modes[] = {"wal", "delete", NULL};
static const char *const log_levels[] = {"error", "warning", "info", "debug", NULL};

static const Setting table[] = {
    {FIELD(database), SETTING_PATH, .text = "/var/lib/haulplan/haulplan.db"},
    {FIELD(journal_mode), SETTING_CHOICE, .text = "wal", .choices = journal_modes},
    {FIELD(lock_wait_s), SETTING_NUMBER, .min = 0, .max = 86400, .number = 30},
    {FIELD(poll_interval_ms), SETTING_INTEGER, .min = 5, .max = 10000, .number = 50},
    {FIELD(workers), SETTING_INTEGER, .min = 1, .max = 64, .number = 2},
    {FIELD(threads), SETTING_INTEGER, .min = 1, .max = 64, .number = 2},
    {FIELD(worker_memory_mb), SETTING_INTEGER, .min = 32, .max = 1048576, .number = 4096},
    {FIELD(time_limit_s), SETTING_NUMBER, .min = 0.01, .max = 604800, .number = 30},
    {FIELD(time_zone), SETTING_TIME_ZONE, .text = "UTC"},
    {FIELD(max_loads), SETTING_INTEGER, .min = 1, .max = 100000000, .number = 5000000},
    {FIELD(max_places), SETTING_INTEGER, .min = 1, .max = 10000000, .number = 200000},
    {FIELD(max_vehicles), SETTING_INTEGER, .min = 1, .max = 10000000, .number = 100000},
    {FIELD(max_text_bytes), SETTING_INTEGER, .min = 64, .max = 1000000, .number = 1000},
    {FIELD(prune_after_days), SETTING_INTEGER, .min = 0, .max = 36500, .number = 0},
    {FIELD(log_level), SETTING_CHOICE, .text = "info", .choices = log_levels},
};

static bool is_numeric(const Setting *setting) {
    return setting->type == SETTING_INTEGER || setting->type == SETTING_NUMBER;
}

static void store_number(Settings *settings, const Setting *setting, double number) {
    int32_t integer = (int32_t)number;
    bool whole = setting->type == SETTING_INTEGER;
    memcpy((char *)settings + setting->offset, whole ? (void *)&integer : (void *)&number,
           whole ? sizeof integer : sizeof number);
}

static void store_text(Settings *settings, const Setting *setting, const char *text) {
    snprintf((char *)settings + setting->offset, SETTING_TEXT_SIZE, "%s", text);
}

Settings settings_default(void) {
    Settings settings = {0};
    for (const Setting *setting = table; setting < table + ARRAY_LENGTH(table); setting++) {
        if (is_numeric(setting)) {
            store_number(&settings, setting, setting->number);
        } else {
            store_text(&settings, setting, setting->text);
        }
    }
    return settings;
}

bool settings_load(SettingsSource source, Settings *settings, Error *error) {
    Settings loaded = settings_default();
    if (source.database) {
        if (strlen(source.database) >= SETTING_TEXT_SIZE) {
            return FAIL(error, ERROR_INPUT, "--db must be shorter than %d bytes",
                        SETTING_TEXT_SIZE);
        }
        snprintf(loaded.database, sizeof loaded.database, "%s", source.database);
    }
    *settings = loaded;
    return true;
}
