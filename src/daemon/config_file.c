/* Reads a file through libconfig, around the faults of its version 1.5. */
#include "daemon/config_file.h"

#include <errno.h>
#include <libconfig.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_BYTES = 1024 * 1024 };

#define SPACES " \t\r\n\f"

/* libconfig would exit the process on a folder, and never finish an endless file. */
static const char *read_text(ConfigFile *file, Error *error) {
    FILE *stream = fopen(file->path, "re");
    char *text = stream ? arena_zeroed(&file->arena, MAX_FILE_BYTES + sizeof "\n", 1) : NULL;
    size_t length = stream ? fread(text, 1, MAX_FILE_BYTES, stream) : 0;
    bool readable = stream && !ferror(stream);
    int cause = errno;
    if (stream) {
        fclose(stream);
    }
    if (!readable) {
        error_set(error, cause == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM,
                  "cannot read the configuration file %s: %s", file->path, strerror(cause));
        return NULL;
    }
    if (length == MAX_FILE_BYTES || strlen(text) != length) {
        error_set(error, ERROR_INPUT, "%s:1: a configuration file must be UTF-8 text, under 1 MiB",
                  file->path);
        return NULL;
    }
    text[length] = '\n'; /* or a comment on the last line would be a syntax error */
    const char byte_order_mark[] = "\xEF\xBB\xBF";
    return text + (strstr(text, byte_order_mark) == text ? strlen(byte_order_mark) : 0);
}

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* libconfig would look for it in the working directory, and exit the process on a folder. */
static bool refuse_includes(const ConfigFile *file, const char *text, Error *error) {
    for (int line = 1; *text; line++, text = next_line(text)) {
        if (strncmp(text + strspn(text, " \t"), "@include", strlen("@include")) == 0) {
            return FAIL(error, ERROR_INPUT, "%s:%d: @include is not supported", file->path, line);
        }
    }
    return true;
}

/* The end of the comment that starts at `text`, or NULL. One that runs into the start of another on
 * a later line was left open too, and would hide the settings between them. */
static const char *end_of_comment(const char *text) {
    const char *end = strstr(text + 2, "*/");
    for (const char *at = next_line(text); end && (at = strstr(at, "/*")) && at + 1 < end; at++) {
        if (strchr(SPACES ";", at[-1])) {
            return NULL;
        }
    }
    return end ? end + 2 : NULL;
}

/* The end of the quoted text that starts at `text`, or NULL if its line ends first. */
static const char *end_of_quote(const char *text) {
    for (text++; *text && *text != '\n'; text++) {
        if (*text == '"') {
            return text + 1;
        }
        text += text[0] == '\\' && (text[1] == '"' || text[1] == '\\');
    }
    return NULL;
}

/* libconfig would take the rest of the file for part of it, without a word. */
static bool refuse_unclosed(const ConfigFile *file, const char *text, Error *error) {
    for (int line = 1; *text;) {
        bool is_comment = text[0] == '/' && text[1] == '*';
        bool is_line_comment = text[0] == '#' || (text[0] == '/' && text[1] == '/');
        const char *end = is_comment        ? end_of_comment(text)
                          : is_line_comment ? next_line(text)
                          : *text == '"'    ? end_of_quote(text)
                                            : text + 1;
        if (!end) {
            return FAIL(error, ERROR_INPUT, "%s:%d: %s", file->path, line,
                        is_comment ? "the comment that /* opens here is not closed with */"
                                   : "a double quote is not closed on this line");
        }
        for (; text < end; text++) {
            line += *text == '\n';
        }
    }
    return true;
}

/* libconfig wraps an integer around at 32 bits, so read the entry's digits again. */
static double integer_as_written(const char *text, const ConfigEntry *entry) {
    for (int line = 1; line < entry->line; line++) {
        text = next_line(text);
    }
    for (const char *end = next_line(text); (text = strstr(text, entry->name)) && text < end;) {
        text += strlen(entry->name);
        const char *sign = text + strspn(text, SPACES);
        double written = *sign == '=' || *sign == ':' ? strtod(sign + 1, NULL) : 0;
        if (written > INT32_MAX || written < INT32_MIN) {
            return written;
        }
    }
    return entry->number;
}

static ConfigEntry entry_of(const config_setting_t *setting, const char *text, Arena *arena) {
    ConfigEntry entry = {.name = arena_text(arena, config_setting_name(setting)),
                         .line = (int)config_setting_source_line(setting),
                         .type = ENTRY_OTHER};
    int type = config_setting_type(setting);
    if (type == CONFIG_TYPE_INT || type == CONFIG_TYPE_INT64) {
        entry.type = ENTRY_INTEGER;
        entry.number = (double)config_setting_get_int64(setting);
        entry.number = integer_as_written(text, &entry);
    } else if (type == CONFIG_TYPE_FLOAT) {
        entry.type = ENTRY_DECIMAL;
        entry.number = config_setting_get_float(setting);
    } else if (type == CONFIG_TYPE_STRING) {
        const char *value = config_setting_get_string(setting);
        entry.type = ENTRY_TEXT;
        entry.text = arena_text(arena, value ? value : "");
    }
    return entry;
}

bool config_file_read(const char *path, ConfigFile *file, Error *error) {
    *file = (ConfigFile){.path = path};
    const char *text = read_text(file, error);
    if (!text || !refuse_unclosed(file, text, error) || !refuse_includes(file, text, error)) {
        return false;
    }
    config_t config;
    config_init(&config);
    bool parsed = config_read_string(&config, text) ||
                  FAIL(error, ERROR_INPUT, "%s:%d: %s", path, config_error_line(&config),
                       config_error_text(&config));
    if (parsed) {
        const config_setting_t *root = config_root_setting(&config);
        file->count = config_setting_length(root);
        file->entries = arena_zeroed(&file->arena, (size_t)file->count, sizeof *file->entries);
        for (int32_t i = 0; i < file->count; i++) {
            file->entries[i] =
                entry_of(config_setting_get_elem(root, (unsigned)i), text, &file->arena);
        }
    }
    config_destroy(&config);
    return parsed;
}
