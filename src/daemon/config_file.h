/* A libconfig file as a flat list of named values. */
#ifndef HAULPLAN_DAEMON_CONFIG_FILE_H
#define HAULPLAN_DAEMON_CONFIG_FILE_H

#include "haulplan/base/error.h"
#include "haulplan/base/memory.h"

typedef enum EntryType { ENTRY_INTEGER, ENTRY_DECIMAL, ENTRY_TEXT, ENTRY_OTHER } EntryType;

typedef struct ConfigEntry {
    const char *name;
    int line;
    EntryType type;
    double number;
    const char *text;
} ConfigEntry;

typedef struct ConfigFile {
    const char *path;
    ConfigEntry *entries;
    int32_t count;
    Arena arena;
} ConfigFile;

/* ERROR_NOT_FOUND if there is no such file. Free the arena either way. */
bool config_file_read(const char *path, ConfigFile *file, Error *error);

#endif
