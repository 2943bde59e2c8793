/* The table of settings, and the checks on their values. */
#include "haulplan/daemon/settings.h"

#include "daemon/config_file.h"
#include "haulplan/base/text.h"
#include "haulplan/model/timestamp.h"
#include "haulplan/store/maintenance.h"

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
#define LIMIT(name) #name, offsetof(Settings, limits.name), SETTING_INTEGER

static const char *const journal_modes[] = {"wal", "delete", NULL};
static const char *const log_levels[] = {"error", "warning", "info", "debug", NULL};

static const Setting table[] = {
    {FIELD(database), SETTING_PATH, .text = "/var/lib/haulplan/haulplan.db"},
    {FIELD(journal_mode), SETTING_CHOICE, .text = "wal", .choices = journal_modes},
    {FIELD(lock_wait_s), SETTING_NUMBER, .min = 0, .max = 86400, .number = 30},
    {FIELD(poll_interval_ms), SETTING_INTEGER, .min = 5, .max = 10000, .number = 50},
    {FIELD(workers), SETTING_INTEGER, .min = 1, .max = MAX_WORKERS, .number = 2},
    {FIELD(threads), SETTING_INTEGER, .min = 1, .max = 64, .number = 2},
    {FIELD(worker_memory_mb), SETTING_INTEGER, .min = 32, .max = 1048576, .number = 4096},
    {FIELD(time_limit_s), SETTING_NUMBER, .min = 0.01, .max = 604800, .number = 30},
    {FIELD(time_zone), SETTING_TIME_ZONE, .text = "UTC"},
    {FIELD(deadline_margin_minutes), SETTING_NUMBER, .min = 0, .max = 1440, .number = 30},
    {LIMIT(max_loads), .min = 1, .max = 100000000, .number = DEFAULT_MAX_LOADS},
    {LIMIT(max_places), .min = 1, .max = 10000000, .number = DEFAULT_MAX_PLACES},
    {LIMIT(max_vehicles), .min = 1, .max = 10000000, .number = DEFAULT_MAX_VEHICLES},
    {LIMIT(max_text_bytes), .min = 64, .max = 1000000, .number = DEFAULT_MAX_TEXT_BYTES},
    {LIMIT(max_periods), .min = 1, .max = 100000000, .number = DEFAULT_MAX_PERIODS},
    {LIMIT(horizon_days), .min = 1, .max = 3650, .number = DEFAULT_HORIZON_DAYS},
    {FIELD(link_lease_s), SETTING_INTEGER, .min = 1, .max = 45, .number = 20},
    {FIELD(link_poll_interval_ms), SETTING_INTEGER, .min = 5, .max = 10000, .number = 1000},
    {FIELD(prune_after_days), SETTING_INTEGER, .min = 0, .max = MAX_PRUNE_DAYS, .number = 0},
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

bool settings_want_wal(const Settings *settings) {
    return strcmp(settings->journal_mode, "wal") == 0;
}

int settings_lock_wait_ms(const Settings *settings) { return (int)(settings->lock_wait_s * 1000); }

static bool apply_number(Settings *settings, const Setting *setting, const ConfigEntry *entry,
                         Error *error) {
    bool whole = setting->type == SETTING_INTEGER;
    bool typed = entry->type == ENTRY_INTEGER || (entry->type == ENTRY_DECIMAL && !whole);
    if (!typed || !(entry->number >= setting->min && entry->number <= setting->max)) {
        return FAIL(error, ERROR_INPUT, "%s must be a %snumber from %.15g to %.15g%s",
                    setting->name, whole ? "whole " : "", setting->min, setting->max,
                    entry->type == ENTRY_TEXT ? ", without quotes" : "");
    }
    store_number(settings, setting, entry->number);
    return true;
}

static bool check_choice(const Setting *setting, const char *text, Arena *arena, Error *error) {
    for (const char *const *choice = setting->choices; *choice; choice++) {
        if (strcmp(*choice, text) == 0) {
            return true;
        }
    }
    return FAIL(error, ERROR_INPUT, "%s must be %s, not \"%s\"", setting->name,
                text_choices(arena, setting->choices), text);
}

static bool check_time_zone(const Setting *setting, const char *text, Error *error) {
    TimeZone *zone = time_zone_open(text);
    bool known = zone != NULL;
    time_zone_close(zone);
    return known || FAIL(error, ERROR_INPUT,
                         "%s must be an IANA name such as \"America/Sao_Paulo\", not \"%s\"",
                         setting->name, text);
}

/* A relative path starts from the file's folder, so that every command finds the same database. */
static const char *anchored(const char *path, const char *file, Arena *arena) {
    const char *slash = strrchr(file, '/');
    if (*path == '/' || !*path || !slash) {
        return path;
    }
    return arena_format(arena, "%.*s/%s", (int)(slash - file), file, path);
}

static bool apply_text(Settings *settings, const Setting *setting, const ConfigEntry *entry,
                       ConfigFile *file, Error *error) {
    if (entry->type != ENTRY_TEXT) {
        return FAIL(error, ERROR_INPUT, "%s must be text in double quotes", setting->name);
    }
    const char *text = entry->text;
    if (setting->type == SETTING_PATH) {
        text = anchored(text, file->path, &file->arena);
    }
    if (!*text || strlen(text) >= SETTING_TEXT_SIZE) {
        return FAIL(error, ERROR_INPUT, "%s must be from 1 to %d bytes long", setting->name,
                    SETTING_TEXT_SIZE - 1);
    }
    if ((setting->type == SETTING_CHOICE && !check_choice(setting, text, &file->arena, error)) ||
        (setting->type == SETTING_TIME_ZONE && !check_time_zone(setting, text, error))) {
        return false;
    }
    store_text(settings, setting, text);
    return true;
}

static bool apply_entry(Settings *settings, const ConfigEntry *entry, ConfigFile *file,
                        Error *error) {
    for (const Setting *setting = table; setting < table + ARRAY_LENGTH(table); setting++) {
        if (strcmp(setting->name, entry->name) == 0) {
            return is_numeric(setting) ? apply_number(settings, setting, entry, error)
                                       : apply_text(settings, setting, entry, file, error);
        }
    }
    return FAIL(error, ERROR_INPUT,
                "unknown setting '%s'; 'haulplan check-config --show /dev/null' lists them all",
                entry->name);
}

static bool apply_file(Settings *settings, const char *path, Error *error) {
    ConfigFile file;
    bool valid = config_file_read(path, &file, error);
    for (int32_t i = 0; valid && i < file.count; i++) {
        valid = apply_entry(settings, &file.entries[i], &file, error) ||
                FAIL(error, ERROR_INPUT, "%s:%d: %s", path, file.entries[i].line, error->text);
    }
    arena_free(&file.arena);
    return valid;
}

bool settings_load(SettingsSource source, Settings *settings, Error *error) {
    Settings loaded = settings_default();
    if (!apply_file(&loaded, source.file ? source.file : SETTINGS_DEFAULT_FILE, error) &&
        (source.file || error->kind != ERROR_NOT_FOUND)) {
        return false;
    }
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

static void print_quoted(const char *text, FILE *stream) {
    char escaped[2 * SETTING_TEXT_SIZE];
    char *end = escaped;
    for (; *text; text++) {
        if (*text == '"' || *text == '\\') {
            *end++ = '\\';
        }
        *end++ = *text;
    }
    *end = '\0';
    fputc('"', stream);
    text_print_safe(stream, escaped);
    fputc('"', stream);
}

void settings_print(const Settings *settings, FILE *stream) {
    for (const Setting *setting = table; setting < table + ARRAY_LENGTH(table); setting++) {
        const void *value = (const char *)settings + setting->offset;
        fprintf(stream, "%s = ", setting->name);
        if (setting->type == SETTING_INTEGER) {
            fprintf(stream, "%d", *(const int32_t *)value);
        } else if (setting->type == SETTING_NUMBER) {
            fprintf(stream, "%.15g", *(const double *)value);
        } else {
            print_quoted(value, stream);
        }
        fputs(";\n", stream);
    }
}
