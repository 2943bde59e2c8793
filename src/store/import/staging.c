/* The temporary table that holds a file's records until all of them are known to be good. */
#include "store/import/staging.h"

#include "haulplan/model/code.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

KeyedTable keyed_table(RecordKind kind) {
    static const KeyedTable TABLES[RECORD_KIND_COUNT] = {
        [RECORD_VEHICLES] = {"code", 1, "fleet"},
        [RECORD_COSTS] = {"origin, destination", 2, "cost_table"},
        [RECORD_LOCATIONS] = {"code", 1, NULL},
        [RECORD_BASELINE] = {"vehicle", 1, NULL, "baseline_loads"},
        [RECORD_LOCKS] = {"vehicle", 1, NULL, "locked_loads"},
        [RECORD_REPORTS] = {"vehicle", 1, "batch_id", "vehicle_reports"},
        [RECORD_HOURS_RULES] = {"name, pause", 2, NULL},
        [RECORD_DRIVER_HOURS] = {"vehicle, pause", 2, "fleet"}};
    return TABLES[kind];
}

/* import_key(code, ...): equal for codes that match. A stored code that is not UTF-8 matches none.
 */
static void import_key(sqlite3_context *call, int count, sqlite3_value **codes) {
    sqlite3_str *joined = sqlite3_str_new(NULL);
    for (int i = 0; i < count; i++) {
        const char *text = (const char *)sqlite3_value_text(codes[i]);
        char *key = text ? code_key(text, (size_t)sqlite3_value_bytes(codes[i])) : NULL;
        sqlite3_str_appendall(joined, key ? key : "");
        sqlite3_str_appendchar(joined, 1, '\0');
        free(key);
    }
    int length = sqlite3_str_length(joined);
    char *bytes = sqlite3_str_finish(joined);
    if (!bytes) {
        memory_exhausted();
    }
    sqlite3_result_blob(call, bytes, length, sqlite3_free);
}

bool staging_has(const Staging *staging, const char *field) {
    return field_set_has(staging->fields, record_field_index(staging->kind, field));
}

const char *staging_column(const Staging *staging, const char *field) {
    return staging_has(staging, field) ? field : "NULL";
}

const char *staging_usable(const Staging *staging) {
    return staging_has(staging, "hold_reason") ? "hold_reason IS NULL" : "1";
}

static const char *column_type(const RecordField *field) {
    return value_is_text(field->type) ? "TEXT" : "NUMERIC";
}

void staging_need(Staging *staging, const char *field) {
    int32_t index = record_field_index(staging->kind, field);
    if (!field_set_has(staging->fields, index)) {
        staging->fields |= field_set_of(index);
        staging_run(staging, "ALTER TABLE @ ADD COLUMN %s %s", field,
                    column_type(&record_fields(staging->kind)[index]));
    }
}

const char *staging_quote(Staging *staging, const char *text) {
    if (!text) {
        return "NULL";
    }
    char *digits = arena_zeroed(&staging->arena, strlen(text) + 1, 2);
    for (size_t i = 0; text[i]; i++) {
        snprintf(digits + 2 * i, 3, "%02x", (unsigned char)text[i]);
    }
    return arena_format(&staging->arena, "CAST(x'%s' AS TEXT)", digits);
}

Staging *staging_set_find(const StagingSet *set, RecordKind kind) {
    for (int32_t i = 0; i < set->count; i++) {
        if (set->stagings[i]->kind == kind && set->stagings[i]->file) {
            return set->stagings[i];
        }
    }
    return NULL;
}

__attribute__((format(printf, 2, 0))) static const char *
make_sql(Staging *staging, const char *format, va_list arguments) {
    const char *sql = arena_vformat(&staging->arena, format, arguments);
    for (const char *mark = NULL; (mark = strchr(sql, '@'));) {
        sql = arena_format(&staging->arena, "%.*s%s%s", (int)(mark - sql), sql, staging->table,
                           mark + 1);
    }
    return sql;
}

const char *staging_sql(Staging *staging, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *sql = make_sql(staging, format, arguments);
    va_end(arguments);
    return sql;
}

int64_t staging_run(Staging *staging, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    database_run(staging->database, make_sql(staging, format, arguments));
    va_end(arguments);
    return sqlite3_changes(database_handle(staging->database));
}

double staging_number(Staging *staging, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Statement *row = statement_open(staging->database, make_sql(staging, format, arguments));
    va_end(arguments);
    double number = statement_next(row) ? column_real(row, 0) : NAN;
    statement_close(row);
    return number;
}

const char *staging_join(Staging *staging, const char *list, const char *separator,
                         const char *item) {
    return arena_format(&staging->arena, "%s%s%s", list, *list ? separator : "", item);
}

static void create_table(Staging *staging) {
    KeyedTable keyed = keyed_table(staging->kind);
    const RecordField *fields = record_fields(staging->kind);
    const char *columns = "line";
    const char *values = "?1";
    for (int32_t field = 0, parameter = 2; fields[field].name; field++) {
        if (field_set_has(staging->fields, field)) {
            columns = staging_sql(staging, "%s, %s %s", columns, fields[field].name,
                                  column_type(&fields[field]));
            values = staging_sql(staging, "%s, ?%d", values, parameter++);
        }
    }
    if (keyed.codes) {
        columns = staging_sql(staging, "%s, key", columns);
        values = staging_sql(staging, "%s, import_key(%s)", values,
                             keyed.code_count == 1 ? "?2" : "?2, ?3");
    }
    database_run(staging->database, staging_sql(staging, "CREATE TEMP TABLE @ (%s)", columns));
    staging->insert = statement_open(staging->database,
                                     staging_sql(staging, "INSERT INTO @ VALUES (%s)", values));
    if (staging->kind == RECORD_ORDERS) {
        staging_run(staging,
                    "CREATE TEMP TABLE @_extras (staged, position, name TEXT, value TEXT)");
        staging->insert_extra = statement_open(
            staging->database, staging_sql(staging, "INSERT INTO @_extras VALUES (?, ?, ?, ?)"));
    }
}

Staging *staging_begin(Database *database, StagingSource source, FieldSet fields) {
    RecordKind kind = source.kind;
    Staging *staging = NEW_ARRAY(Staging, 1);
    *staging = (Staging){.database = database,
                         .kind = kind,
                         .number = source.number,
                         .file = source.file,
                         .remarks = source.remarks,
                         .fields = fields};
    staging->table = arena_format(&staging->arena, "haulplan_staged_%d", source.number);
    /* A baseline's statements name every field; those that the file lacks are NULL. */
    for (int32_t field = 0; record_kind_is_plan(kind) && record_fields(kind)[field].name; field++) {
        staging->fields |= field_set_of(field);
    }
    database_note(database, sqlite3_create_function(database_handle(database), "import_key", -1,
                                                    SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL,
                                                    import_key, NULL, NULL));
    create_table(staging);
    database_run(database, "SAVEPOINT staging");
    return staging;
}

void staging_add(Staging *staging, const Record *record) {
    bind_integer(staging->insert, record->row);
    for (int32_t field = 0; staging->fields >> field; field++) {
        const Value *value = &record->values[field];
        if (field_set_has(staging->fields, field) && value->text) {
            bind_text(staging->insert, value->text);
        } else if (field_set_has(staging->fields, field)) {
            bind_real(staging->insert, value->number);
        }
    }
    staging->count += statement_run(staging->insert);
    for (const ExtraCell *cell = record->extras;
         cell && cell < record->extras + record->extra_count; cell++) {
        bind_integer(staging->insert_extra, staging->count);
        bind_integer(staging->insert_extra, cell->column);
        bind_text(staging->insert_extra, cell->heading);
        bind_text(staging->insert_extra, cell->text);
        staging->extra_count += statement_run(staging->insert_extra);
    }
}

void staging_end(Staging *staging) {
    database_run(staging->database, "RELEASE staging");
    if (staging->kind != RECORD_ORDERS && !record_kind_is_plan(staging->kind)) {
        check_keyed(staging);
    }
}

int64_t staging_count(const Staging *staging) { return staging->count; }

void staging_free(Staging *staging) {
    if (staging) {
        statement_close(staging->insert);
        statement_close(staging->insert_extra);
        arena_free(&staging->arena);
        free(staging);
    }
}
