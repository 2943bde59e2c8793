/* Chooses the code of a town that comes with a state, or a site that comes with its town.
 *
 * Records are staged under the joined name, as in "Alder, IL". Other files and SQL clients may know
 * the place as plain "Alder", so that is its code for as long as it can mean only one place.
 * `town_states` remembers which, so that a later "Alder, MO" is not taken for it. */
#include "store/import/staging.h"

#include "haulplan/model/wording.h"

#include <stdlib.h>
#include <string.h>

typedef struct TownState {
    const char *town, *area, *code;
    int32_t earlier; /* the entry before it for the same town, or -1 */
} TownState;

/* Entries by town. A zeroed one is empty. */
typedef struct TownBook {
    TownState *entries;
    int32_t count, capacity;
    CodeSet towns;
    int32_t *latest; /* by town: its last entry */
    int32_t latest_capacity;
} TownBook;

typedef struct TownSettler {
    const StagingSet *set;
    CodeSet in_use; /* the codes that stored rows and the files so far name */
    TownBook known;
    Arena arena;
} TownSettler;

static void book_add(TownBook *book, TownState entry) {
    int32_t towns = book->towns.count;
    int32_t town = code_set_add(&book->towns, entry.town, strlen(entry.town));
    if (town >= 0) {
        RESERVE(book->latest, book->latest_capacity, town + 1);
        RESERVE(book->entries, book->capacity, book->count + 1);
        entry.earlier = town == towns ? -1 : book->latest[town];
        book->latest[town] = book->count;
        book->entries[book->count++] = entry;
    }
}

static int32_t book_latest(TownBook *book, const char *town) {
    int32_t index = code_set_find(&book->towns, town, strlen(town));
    return index < 0 ? -1 : book->latest[index];
}

static void book_free(TownBook *book) {
    free(book->entries);
    free(book->latest);
    code_set_free(&book->towns);
}

/* "TX" and "TX, US" can be one area. */
static bool areas_agree(const char *a, const char *b) {
    return text_has_part(a, b) || text_has_part(b, a);
}

static bool is_in_use(TownSettler *settler, const char *code) {
    return code_set_find(&settler->in_use, code, strlen(code)) >= 0;
}

static void note_in_use(TownSettler *settler, const char *sql) {
    Statement *rows = statement_open(settler->set->database, sql);
    while (statement_next(rows)) {
        const char *code = column_text(rows, 0);
        code_set_add(&settler->in_use, code ? code : "", code ? strlen(code) : 0);
    }
    statement_close(rows);
}

/* What no stored row names any more is forgotten. */
static void read_stored(TownSettler *settler, const StoredScope *scope) {
    Staging *any = settler->set->stagings[0];
    const char *open_orders = staging_sql(any,
                                          "FROM orders WHERE batch_id IN (SELECT id FROM batches "
                                          "WHERE cost_table = %s AND " OPEN_BATCH ")",
                                          scope->cost_table);
    note_in_use(
        settler,
        staging_sql(
            any,
            "SELECT code FROM locations UNION SELECT origin FROM costs WHERE cost_table = %s "
            "UNION SELECT destination FROM costs WHERE cost_table = %s "
            "UNION SELECT location FROM vehicles WHERE fleet = %s "
            "UNION SELECT origin %s UNION SELECT destination %s",
            scope->cost_table, scope->cost_table, scope->fleet, open_orders, open_orders));
    Statement *rows = statement_open(any->database, "SELECT town, state, code FROM town_states");
    while (statement_next(rows)) {
        TownState entry = {.town = arena_text(&settler->arena, column_text(rows, 0)),
                           .area = arena_text(&settler->arena, column_text(rows, 1)),
                           .code = arena_text(&settler->arena, column_text(rows, 2))};
        if (is_in_use(settler, entry.code)) {
            book_add(&settler->known, entry);
        }
    }
    statement_close(rows);
}

/* The name of the place's field of area, if the staging has one. */
static const char *area_field(const Staging *staging, int32_t place) {
    const RecordField *fields = record_fields(staging->kind);
    int32_t area =
        field_is_place(&fields[place]) ? record_place_part(staging->kind, place, "area") : -1;
    return field_set_has(staging->fields, area) ? fields[area].name : NULL;
}

static TownBook read_staged(TownSettler *settler, Staging *staging) {
    TownBook book = {0};
    const RecordField *fields = record_fields(staging->kind);
    for (int32_t place = 0; fields[place].name; place++) {
        const char *area = area_field(staging, place);
        const char *name = fields[place].name;
        Statement *rows =
            area ? statement_open(
                       staging->database,
                       staging_sql(
                           staging,
                           "SELECT DISTINCT substr(%s, 1, length(%s) - length(%s) - 2), %s, %s "
                           "FROM @ WHERE %s IS NOT NULL AND %s <> '?'",
                           name, name, area, area, name, area, name))
                 : NULL;
        while (rows && statement_next(rows)) {
            book_add(&book, (TownState){.town = arena_text(&settler->arena, column_text(rows, 0)),
                                        .area = arena_text(&settler->arena, column_text(rows, 1)),
                                        .code = arena_text(&settler->arena, column_text(rows, 2))});
        }
        statement_close(rows);
    }
    return book;
}

static const TownState *find_entry(TownBook *book, const TownState *town, bool agreeing) {
    for (int32_t i = book_latest(book, town->town); i >= 0; i = book->entries[i].earlier) {
        if (areas_agree(book->entries[i].area, town->area) == agreeing) {
            return &book->entries[i];
        }
    }
    return NULL;
}

static const char *choose_code(TownSettler *settler, Staging *staging, TownBook *file,
                               const TownState *town) {
    const TownState *same = find_entry(&settler->known, town, true);
    if (same || is_in_use(settler, town->code)) {
        return same ? same->code : town->code;
    }
    bool locates = settler->set->target->locates;
    bool plain_in_use = is_in_use(settler, town->town);
    const TownState *rival = find_entry(file, town, false);
    if (find_entry(&settler->known, town, false)) {
        return town->code;
    }
    if (rival && plain_in_use && !locates) {
        remarks_add(
            &staging->remarks->faults,
            "'%s' and '%s' are two places, but other files or stored rows know only '%s'; give "
            "them a State column too, or --ignore it here if they are one",
            excerpt_of(town->code).text, excerpt_of(rival->code).text, excerpt_of(town->town).text);
    }
    return rival || (locates && staging->kind == RECORD_ORDERS && !plain_in_use) ? town->code
                                                                                 : town->town;
}

static void rename_staged(Staging *staging) {
    const RecordField *fields = record_fields(staging->kind);
    int64_t renamed = 0;
    for (int32_t place = 0; fields[place].name; place++) {
        const char *name = fields[place].name;
        if (area_field(staging, place)) {
            renamed += staging_run(staging,
                                   "UPDATE @ SET %s = t.code FROM @_towns t WHERE t.joined = @.%s "
                                   "AND t.code <> t.joined AND @.%s IS NOT NULL",
                                   name, name, area_field(staging, place));
        }
    }
    if (renamed > 0 && (staging->kind == RECORD_COSTS || staging->kind == RECORD_LOCATIONS) &&
        staging->remarks->faults.count == 0) {
        staging_run(staging, "UPDATE @ SET key = import_key(%s)", keyed_table(staging->kind).codes);
        check_keyed(staging);
    }
}

static void settle_staging(TownSettler *settler, Staging *staging) {
    TownBook file = read_staged(settler, staging);
    staging->has_towns = file.count > 0;
    if (staging->has_towns) {
        staging_run(staging,
                    "CREATE TEMP TABLE @_towns (joined TEXT PRIMARY KEY, town, state, code)");
        Statement *insert = statement_open(
            staging->database,
            staging_sql(staging, "INSERT OR IGNORE INTO @_towns VALUES (?, ?, ?, ?)"));
        for (int32_t i = 0; i < file.count; i++) {
            TownState town = file.entries[i];
            bind_text(insert, town.code);
            bind_text(insert, town.town);
            bind_text(insert, town.area);
            town.code = choose_code(settler, staging, &file, &town);
            bind_text(insert, town.code);
            if (statement_run(insert)) {
                book_add(&settler->known, town);
            }
        }
        statement_close(insert);
        rename_staged(staging);
    }
    book_free(&file);
    for (const RecordField *field = record_fields(staging->kind); field->name; field++) {
        if (field_is_place(field) && staging_has(staging, field->name)) {
            note_in_use(settler, staging_sql(staging, "SELECT DISTINCT %s FROM @", field->name));
        }
    }
}

void settle_towns(const StagingSet *set, const StoredScope *scope) {
    bool has_areas = false;
    for (int32_t i = 0; i < set->count; i++) {
        for (int32_t field = 0; record_fields(set->stagings[i]->kind)[field].name; field++) {
            has_areas |= area_field(set->stagings[i], field) != NULL;
        }
    }
    if (!has_areas) {
        return;
    }
    TownSettler settler = {.set = set};
    read_stored(&settler, scope);
    /* The files that define places go before those that only refer to them. */
    static const RecordKind TURNS[] = {RECORD_LOCATIONS, RECORD_COSTS, RECORD_VEHICLES,
                                       RECORD_ORDERS};
    for (int32_t turn = 0; turn < ARRAY_LENGTH(TURNS); turn++) {
        for (int32_t i = 0; i < set->count; i++) {
            if (set->stagings[i]->kind == TURNS[turn]) {
                settle_staging(&settler, set->stagings[i]);
            }
        }
    }
    code_set_free(&settler.in_use);
    book_free(&settler.known);
    arena_free(&settler.arena);
}

void apply_towns(Staging *staging) {
    if (staging->has_towns) {
        staging_run(
            staging,
            "DELETE FROM town_states WHERE (town, state) IN (SELECT town, state FROM @_towns) "
            "OR code IN (SELECT code FROM @_towns); "
            "INSERT INTO town_states (town, state, code) SELECT town, state, code FROM @_towns");
    }
}
