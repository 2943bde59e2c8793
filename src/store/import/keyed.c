/* Upserts vehicles, costs and locations. Codes match as they do in planning, so "t1" updates the
 * stored "T1" and does not become a second row that disagrees with it. */
#include "store/import/staging.h"

#include <inttypes.h>
#include <string.h>

/* One upsert, as pieces of SQL. The parameter of each statement is the scope's name. */
typedef struct Upsert {
    Staging *staging;
    KeyedTable keyed;
    const char *table, *scope_name;
    const char *in_scope;          /* a condition on stored rows */
    const char *updates;           /* a condition on the staged rows that may change stored ones */
    const char *columns, *sources; /* lists of what the file sets, and from what */
    bool derives_empty_cost;       /* the file has `cost`, and the table an empty_ratio */
} Upsert;

/* The kind's codes, each in `form`, where # stands for its name, and `between` them. */
static const char *each_code(Staging *staging, const char *form, const char *between) {
    const char *list = "";
    for (int32_t i = 0; i < keyed_table(staging->kind).code_count; i++) {
        const char *item = form;
        for (const char *mark = NULL; (mark = strchr(item, '#'));) {
            item = arena_format(&staging->arena, "%.*s%s%s", (int)(mark - item), item,
                                record_fields(staging->kind)[i].name, mark + 1);
        }
        list = staging_join(staging, list, between, item);
    }
    return list;
}

static void report_contradictions(Staging *staging, KeyedTable keyed, Remarks *faults) {
    const char *differs = "0";
    const RecordField *fields = record_fields(staging->kind);
    for (int32_t field = keyed.code_count; fields[field].name; field++) {
        if (field_set_has(staging->fields, field) && !strstr(fields[field].name, "_area")) {
            differs =
                staging_sql(staging, "CASE WHEN a.%s IS NOT b.%s THEN '%s' ELSE %s END",
                            fields[field].name, fields[field].name, fields[field].name, differs);
        }
    }
    Statement *rows = statement_open(
        staging->database,
        staging_sql(staging,
                    "SELECT b.line, %s, a.line, %s AS field FROM @_repeats r "
                    "CROSS JOIN @ a ON a.rowid = r.first "
                    "CROSS JOIN @ b ON b.key = r.key AND b.rowid > r.first "
                    "WHERE field <> 0 ORDER BY 1 LIMIT %d",
                    each_code(staging, "b.#",
                              staging->kind == RECORD_COSTS ? " || ' to ' || " : " || ', ' || "),
                    differs, REMARKS_KEPT + 1));
    while (statement_next(rows)) {
        remarks_add(faults, "row %" PRId64 ": '%s' is also in row %" PRId64 ", with another %s",
                    column_integer(rows, 0), excerpt_of(column_text(rows, 1)).text,
                    column_integer(rows, 2), column_text(rows, 3));
    }
    statement_close(rows);
}

void check_keyed(Staging *staging) {
    Remarks *notes = &staging->remarks->notes;
    Remarks *faults = &staging->remarks->faults;
    Database *database = staging->database;
    KeyedTable keyed = keyed_table(staging->kind);
    if (keyed.scope && staging_has(staging, keyed.scope) &&
        database_integer(database,
                         staging_sql(staging, "SELECT count(DISTINCT %s) FROM @", keyed.scope),
                         0) > 1) {
        remarks_add(faults,
                    "the column %s has more than one name; import a file for each, or give "
                    "--ignore %s to take them as one",
                    keyed.scope, keyed.scope);
        return;
    }
    database_run(
        database,
        staging_sql(
            staging,
            "CREATE INDEX IF NOT EXISTS @_key ON @ (key); DROP TABLE IF EXISTS temp.@_repeats; "
            "CREATE TEMP TABLE @_repeats AS SELECT key, min(rowid) AS "
            "first FROM @ GROUP BY key HAVING count(*) > 1"));
    report_contradictions(staging, keyed, faults);
    int64_t repeats = database_run_for(
        database,
        staging_sql(staging, "DELETE FROM @ WHERE key IN (SELECT key FROM @_repeats) "
                             "AND rowid NOT IN (SELECT first FROM @_repeats)"),
        0);
    staging->count -= repeats;
    if (repeats > 0 && faults->count == 0) {
        remarks_add(notes, "skipped %" PRId64 " exact repeat%s of earlier rows", repeats,
                    plural_s(repeats));
    }
}

const char *keyed_scope(Staging *staging, ImportTarget *target) {
    if (staging->kind == RECORD_REPORTS) {
        return arena_format(&target->arena, "%" PRId64, target->batch_id);
    }
    const char *column = keyed_table(staging->kind).scope;
    const char **name = staging->kind == RECORD_COSTS ? &target->cost_table : &target->fleet;
    if (!*name && staging_has(staging, column)) {
        Statement *row = statement_open(staging->database,
                                        staging_sql(staging, "SELECT max(%s) FROM @", column));
        *name = statement_next(row) ? arena_text(&target->arena, column_text(row, 0)) : NULL;
        statement_close(row);
    }
    return *name ? *name : target_scope(staging->database, target, column);
}

static void add_column(Upsert *upsert, const char *column, const char *source) {
    Staging *staging = upsert->staging;
    upsert->columns = staging_join(staging, upsert->columns, ", ", column);
    upsert->sources =
        staging_join(staging, upsert->sources, ", ", staging_sql(staging, "s.%s", source));
}

static bool has_empty_ratio(const Upsert *upsert, const ImportTarget *target) {
    for (int32_t i = 0; i < target->cost_rules.count; i++) {
        if (strcmp(target->cost_rules.columns[i], "empty_ratio") == 0) {
            return true;
        }
    }
    return query_with_text(upsert->staging->database,
                           "SELECT empty_ratio IS NOT NULL FROM cost_tables WHERE name = ?",
                           upsert->scope_name);
}

/* `cost` or `minutes` fills the loaded and the empty column, unless they have a source of their
 * own. */
static void add_both_ways(Upsert *upsert, const char *field, bool empty_is_derived,
                          Remarks *notes) {
    Staging *staging = upsert->staging;
    const char *loaded = staging_sql(staging, "loaded_%s", field);
    const char *empty = staging_sql(staging, "empty_%s", field);
    const char *filled = "";
    if (!staging_has(staging, loaded)) {
        add_column(upsert, loaded, field);
        filled = loaded;
    }
    if (!staging_has(staging, empty) && !empty_is_derived) {
        add_column(upsert, empty, field);
        filled = staging_join(staging, filled, " and ", empty);
    }
    remarks_add(notes, "took %s for %s", field, *filled ? filled : "nothing, as others cover it");
}

static void list_columns(Upsert *upsert, const ImportTarget *target, Remarks *notes) {
    const RecordField *fields = record_fields(upsert->staging->kind);
    for (int32_t field = upsert->keyed.code_count; fields[field].name; field++) {
        const char *name = fields[field].name;
        if (!field_set_has(upsert->staging->fields, field) || fields[field].role != ROLE_COLUMN ||
            (upsert->keyed.scope && strcmp(name, upsert->keyed.scope) == 0)) {
            continue;
        }
        if (strcmp(name, "cost") == 0) {
            upsert->derives_empty_cost = has_empty_ratio(upsert, target);
            add_both_ways(upsert, name, upsert->derives_empty_cost, notes);
        } else if (strcmp(name, "minutes") == 0) {
            add_both_ways(upsert, name, false, notes);
        } else {
            add_column(upsert, name, name);
        }
    }
}

static int64_t run(const Upsert *upsert, const char *sql) {
    return query_with_text(upsert->staging->database, sql, upsert->scope_name);
}

static ImportCounts count_rows(const Upsert *upsert) {
    Staging *staging = upsert->staging;
    run(upsert, staging_sql(staging,
                            "CREATE TEMP TABLE @_stored AS SELECT %s, (SELECT rowid FROM @ "
                            "WHERE key = import_key(%s)) AS staged FROM %s t WHERE %s",
                            upsert->keyed.codes, each_code(staging, "t.#", ", "), upsert->table,
                            upsert->in_scope));
    ImportCounts counts = {.scope = upsert->scope_name};
    counts.updated =
        run(upsert, staging_sql(staging, "SELECT count(DISTINCT staged) FROM @_stored"));
    counts.unnamed =
        run(upsert, staging_sql(staging, "SELECT count(*) FROM @_stored WHERE staged IS NULL"));
    counts.added = staging->count - counts.updated;
    return counts;
}

static void write_rows(const Upsert *upsert, bool replaces) {
    Staging *staging = upsert->staging;
    const char *codes = upsert->keyed.codes;
    if (replaces) {
        run(upsert, staging_sql(staging,
                                "DELETE FROM %s WHERE %s AND (%s) IN "
                                "(SELECT %s FROM @_stored WHERE staged IS NULL)",
                                upsert->table, upsert->in_scope, codes, codes));
    }
    if (upsert->derives_empty_cost) {
        /* What an earlier `cost` copied there would overrule the ratio. */
        run(upsert,
            staging_sql(staging, "UPDATE costs SET empty_cost = NULL WHERE cost_table = ?1 "
                                 "AND empty_cost = loaded_cost AND (origin, destination) IN "
                                 "(SELECT origin, destination FROM @_stored "
                                 " WHERE staged IS NOT NULL)"));
    }
    if (*upsert->columns) {
        run(upsert, staging_sql(staging,
                                "UPDATE %s AS t SET (%s) = (%s) FROM @_stored m "
                                "CROSS JOIN @ s ON s.rowid = m.staged WHERE %s AND %s%s AND %s",
                                upsert->table, upsert->columns, upsert->sources, upsert->updates,
                                upsert->keyed.scope ? "t." : "", upsert->in_scope,
                                each_code(staging, "t.# = m.#", " AND ")));
    }
    const char *scope = upsert->keyed.scope;
    const char *comma = *upsert->columns ? ", " : "";
    run(upsert,
        staging_sql(staging,
                    "INSERT INTO %s (%s%s%s%s%s) SELECT %s%s%s%s FROM @ s WHERE rowid NOT IN "
                    "(SELECT staged FROM @_stored WHERE staged IS NOT NULL) ORDER BY %s",
                    upsert->table, scope ? scope : "", scope ? ", " : "", codes, comma,
                    upsert->columns, scope ? "?1, " : "", codes, comma, upsert->sources, codes));
}

/* The unit goes with the capacity, so a file without capacities leaves it alone. */
static void write_capacity_unit(const Upsert *upsert) {
    Staging *staging = upsert->staging;
    const char *unit = staging_quote(staging, staging->unit ? staging->unit->name : NULL);
    run(upsert, staging_sql(staging,
                            "UPDATE vehicles SET capacity_unit = %s WHERE fleet = ?1 AND "
                            "capacity_unit IS NOT %s AND import_key(code) IN (SELECT key FROM @)",
                            unit, unit));
}

ImportCounts apply_keyed(Staging *staging, ImportTarget *target) {
    Upsert upsert = {.staging = staging,
                     .keyed = keyed_table(staging->kind),
                     .table = keyed_table(staging->kind).table ? keyed_table(staging->kind).table
                                                               : record_kind_names[staging->kind],
                     .in_scope = "1",
                     .updates = "1",
                     .columns = "",
                     .sources = ""};
    if (upsert.keyed.scope) {
        upsert.scope_name = keyed_scope(staging, target);
        upsert.in_scope = staging_sql(staging, "%s = ?1", upsert.keyed.scope);
    }
    /* A report tells of one moment, so it must not be mixed with what an earlier one said. */
    if (staging->kind == RECORD_REPORTS) {
        staging_need(staging, "loads_done");
        staging_need(staging, "location");
        staging_need(staging, "free_at");
    }
    if (staging->kind == RECORD_VEHICLES && has_rates_per_km(staging)) {
        apply_rate_tables(staging, target);
    }
    list_columns(&upsert, target, &staging->remarks->notes);
    ImportCounts counts = count_rows(&upsert);
    /* A batch that stands alone has had its own tables emptied, and must spare the locations. */
    bool replaces = target->mode == IMPORT_REPLACE && !target->stands_alone && staging->file;
    if (replaces) {
        counts.removed = counts.unnamed;
        counts.unnamed = 0;
    }
    counts.unnamed = staging->file ? counts.unnamed : 0;
    if (staging->remarks->faults.count > 0 || target->dry_run) {
        return counts;
    }
    /* An x clears what an earlier command stored in its column, but yields to this one's files. */
    if (target->stands_alone && staging_has(staging, "closed")) {
        upsert.updates = staging_sql(staging, "s.closed IS NOT %d", LEG_CROSSED_OUT);
    }
    write_rows(&upsert, replaces);
    if (staging->kind == RECORD_COSTS) {
        apply_closures(staging, upsert.scope_name, replaces, &counts);
    } else if (staging_has(staging, "capacity")) {
        write_capacity_unit(&upsert);
    }
    return counts;
}
