/* Reads the hours rules that the fleet names, and what each driver has used of them. A vehicle
 * whose rule or hours are in any doubt is set aside, since a guess might let its driver break the
 * law. */
#include "store/input/reader.h"

#include <stdlib.h>

static const NumberRule LIMIT_MINUTES = {1, (double)DURATION_MAX / 60,
                                         "a number from 1 to 5256000 (ten years)"};

/* A rule's rows, by kind of pause. */
typedef struct RuleDraft {
    const char *name;                    /* as `hours_rules` spells it; NULL if it has no row */
    HoursLimit limits[PAUSE_KIND_COUNT]; /* one without a pause is absent */
    bool faulty;
    const HoursRule *rule; /* once it is built */
} RuleDraft;

/* The table's CHECK allows no other word, unless a client has turned checks off. */
static PauseKind read_pause(Row *row, int column) {
    for (PauseKind kind = 0; kind < PAUSE_KIND_COUNT; kind++) {
        if (row_says(row, column, PAUSE_NAMES[kind])) {
            return kind;
        }
    }
    row_breaks_rule(row, column, "break, rest or weekly_rest");
    return PAUSE_BREAK;
}

static Seconds read_limit(Row *row, int column) {
    return row_duration(row, column, &LIMIT_MINUTES, FOREVER);
}

static const char *row_key(BatchReader *reader, int first, int second) {
    Statement *row = reader->row.statement;
    return arena_format(&reader->scratch, "%s, %s", quote_cell(column_cell(row, first)).text,
                        quote_cell(column_cell(row, second)).text);
}

static void read_rule_row(BatchReader *reader, Row *row, RuleDraft *draft) {
    HoursLimit limit = {.kind = read_pause(row, HOURS_RULES_PAUSE)};
    limit.pause = read_limit(row, HOURS_RULES_PAUSE_MINUTES);
    if (!row_gives(row, HOURS_RULES_PAUSE_MINUTES)) {
        row_breaks_rule(row, HOURS_RULES_PAUSE_MINUTES, LIMIT_MINUTES.text);
    }
    limit.driving = read_limit(row, HOURS_RULES_MAX_DRIVING_MINUTES);
    limit.work = read_limit(row, HOURS_RULES_MAX_WORK_MINUTES);
    limit.elapsed = read_limit(row, HOURS_RULES_MAX_ELAPSED_MINUTES);
    limit.handling_counts = row_flag(row, HOURS_RULES_HANDLING_COUNTS, false);
    HoursLimit *known = &draft->limits[limit.kind];
    if (known->pause && (known->pause != limit.pause || known->driving != limit.driving ||
                         known->work != limit.work || known->elapsed != limit.elapsed ||
                         known->handling_counts != limit.handling_counts)) {
        row_fault(row, "it disagrees with the row of '%s', whose name matches",
                  quote_text(draft->name).text);
    }
    *known = limit;
    if (!draft->name) {
        draft->name =
            arena_text(&reader->problem->arena, column_text(row->statement, HOURS_RULES_NAME));
    }
    draft->faulty |= row->fault_count > 0;
    row_report(row,
               &(RowName){"invalid_hours_rule", "hours_rules",
                          row_key(reader, HOURS_RULES_NAME, HOURS_RULES_PAUSE), "Hours rule",
                          "No vehicle that keeps this rule is used"},
               reader->messages);
}

static int compare_limits(const void *left, const void *right) {
    const HoursLimit *a = left;
    const HoursLimit *b = right;
    return a->pause != b->pause ? compare64(a->pause, b->pause) : compare64(a->kind, b->kind);
}

static const HoursRule *build_rule(const RuleDraft *draft, Arena *arena) {
    HoursRule *rule = arena_zeroed(arena, 1, sizeof *rule);
    rule->name = draft->name;
    for (PauseKind kind = 0; kind < PAUSE_KIND_COUNT; kind++) {
        if (draft->limits[kind].pause) {
            rule->limits[rule->count++] = draft->limits[kind];
        }
    }
    qsort(rule->limits, (size_t)rule->count, sizeof *rule->limits, compare_limits);
    return rule;
}

static void give_rule(BatchReader *reader, FleetEntry *entry, RuleDraft *draft) {
    if (draft->name && !draft->faulty) {
        draft->rule = draft->rule ? draft->rule : build_rule(draft, &reader->problem->arena);
        entry->vehicle.spec.hours = draft->rule;
        return;
    }
    reader->row.fault_count = 0;
    row_fault(&reader->row, "hours_rule '%s' has %s row in hours_rules",
              quote_text(reader->rule_names.keys[entry->hours_rule]).text,
              draft->name ? "a bad" : "no");
    set_vehicle_aside(reader, entry, "invalid_vehicle");
}

/* `seen` has a bit for each kind of pause that the vehicle has had a row for. */
static void read_used_row(BatchReader *reader, Row *row, FleetEntry *entry, uint8_t *seen) {
    VehicleSpec *spec = &entry->vehicle.spec;
    PauseKind kind = read_pause(row, DRIVER_HOURS_PAUSE);
    HoursUsed used = {.driving =
                          row_duration(row, DRIVER_HOURS_DRIVING_MINUTES, &DURATION_MINUTES, 0)};
    used.work = row_duration(row, DRIVER_HOURS_WORK_MINUTES, &DURATION_MINUTES, 0);
    used.elapsed = row_duration(row, DRIVER_HOURS_ELAPSED_MINUTES, &DURATION_MINUTES, 0);
    used.given = 1;
    for (int32_t i = 0; i < spec->hours->count; i++) {
        HoursUsed *known = &spec->used[i];
        if (spec->hours->limits[i].kind != kind) {
            continue;
        }
        if (*seen >> kind & 1 && (known->driving != used.driving || known->work != used.work ||
                                  known->elapsed != used.elapsed)) {
            row_fault(row, "it disagrees with another row whose vehicle matches");
        }
        *known = used;
    }
    *seen |= (uint8_t)(1U << kind);
    if (row->fault_count > 0) {
        row_report(row,
                   &(RowName){"invalid_driver_hours", "driver_hours",
                              row_key(reader, DRIVER_HOURS_VEHICLE, DRIVER_HOURS_PAUSE),
                              "Driver's hours", "The vehicle is not used"},
                   reader->messages);
        entry->state = VEHICLE_SET_ASIDE;
    }
}

static int32_t find_code(BatchReader *reader, CodeSet *codes, int column) {
    Cell code = column_cell(reader->row.statement, column);
    bool has_bytes = code.type == CELL_TEXT || code.type == CELL_BLOB;
    return has_bytes ? code_set_find(codes, code.bytes, (size_t)code.length) : NONE;
}

static void read_driver_hours(BatchReader *reader) {
    uint8_t *seen = NEW_ARRAY(uint8_t, reader->fleet_size);
    for (const char *const *name = reader_scope_names(reader, "driver_hours", reader->fleet_name);
         *name; name++) {
        Row *row = reader_select(reader, "driver_hours", "WHERE fleet = ? ORDER BY vehicle, pause");
        bind_text(row->statement, *name);
        while (row_next(row)) {
            int32_t v = find_code(reader, &reader->vehicle_codes, DRIVER_HOURS_VEHICLE);
            if (v != NONE && reader->fleet[v].vehicle.spec.hours) {
                read_used_row(reader, row, &reader->fleet[v], &seen[v]);
            }
        }
    }
    free(seen);
}

void read_hours_rules(BatchReader *reader) {
    if (reader->rule_names.count == 0) {
        return;
    }
    RuleDraft *drafts = NEW_ARRAY(RuleDraft, reader->rule_names.count);
    Row *row = reader_select(reader, "hours_rules", "ORDER BY name, pause");
    while (row_next(row)) {
        int32_t rule = find_code(reader, &reader->rule_names, HOURS_RULES_NAME);
        if (rule != NONE) {
            read_rule_row(reader, row, &drafts[rule]);
        }
    }
    for (int32_t i = 0; i < reader->fleet_size; i++) {
        FleetEntry *entry = &reader->fleet[i];
        if (entry->state == VEHICLE_USABLE && entry->hours_rule != NONE) {
            give_rule(reader, entry, &drafts[entry->hours_rule]);
        }
    }
    free(drafts);
    read_driver_hours(reader);
}
