/* The temporary table that holds a file's records until all of them are known to be good. */
#include "store/import/staging.h"

#include "haulplan/model/code.h"

#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

KeyedTable keyed_table(RecordKind kind) {
    static const KeyedTable TABLES[RECORD_KIND_COUNT] = {
        [RECORD_VEHICLES] = {"code", 1, "fleet"},
        [RECORD_COSTS] = {"origin, destination", 2, "cost_table"},
        [RECORD_LOCATIONS] = {"code", 1, NULL},
        [RECORD_BASELINE] = {"vehicle", 1, NULL}};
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

const char *staging_sql(Staging *staging, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *sql = arena_vformat(&staging->arena, format, arguments);
    va_end(arguments);
    for (const char *mark = NULL; (mark = strchr(sql, '@'));) {
        sql = arena_format(&staging->arena, "%.*s%s%s", (int)(mark - sql), sql, staging->table,
                           mark + 1);
    }
    return sql;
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
                                  value_is_text(fields[field].type) ? "TEXT" : "NUMERIC");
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
}

Staging *staging_begin(Database *database, int32_t number, RecordKind kind, FieldSet fields) {
    Staging *staging = NEW_ARRAY(Staging, 1);
    *staging = (Staging){.database = database, .kind = kind, .fields = fields};
    staging->table = arena_format(&staging->arena, "haulplan_staged_%d", number);
    /* A baseline's statements name every field; those that the file lacks are NULL. */
    for (int32_t field = 0; kind == RECORD_BASELINE && record_fields(kind)[field].name; field++) {
        staging->fields |= 1U << field;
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
}

void staging_end(Staging *staging, Remarks *notes, Remarks *faults) {
    database_run(staging->database, "RELEASE staging");
    if (staging->kind == RECORD_ORDERS) {
        check_orders(staging, faults);
    } else if (staging->kind != RECORD_BASELINE) {
        check_keyed(staging, notes, faults);
    }
}

int64_t staging_count(const Staging *staging) { return staging->count; }

void staging_free(Staging *staging) {
    if (staging) {
        statement_close(staging->insert);
        arena_free(&staging->arena);
        free(staging);
    }
}

ImportCounts import_apply(Staging *staging, ImportTarget *target, Remarks *notes, Remarks *faults) {
    switch (staging->kind) {
    case RECORD_ORDERS:
        return apply_orders(staging, target, notes, faults);
    case RECORD_BASELINE:
        return apply_baseline(staging, target, notes, faults);
    default:
        return apply_keyed(staging, target, notes, faults);
    }
}
