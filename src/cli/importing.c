/* Carries records from files to the staging tables, and from there into the database. */
#include "cli/importing.h"

#include "haulplan/base/clock.h"
#include "haulplan/daemon/progress.h"
#include "haulplan/formats/input_file.h"
#include "haulplan/model/timestamp.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define QUIET_S 0.25 /* a shorter import shows no progress */

typedef struct FileReading {
    Importing *importing;
    ImportPart *part;
    ProgressLine line;
    double began_s;
} FileReading;

const char *input_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static const char *today(const Invocation *call, Arena *arena) {
    const char *name = option_text(call, "time-zone");
    TimeZone *zone = time_zone_open(name ? name : call->settings.time_zone);
    const char *day = arena_format(arena, "%.10s", timestamp_format(time(NULL), zone).text);
    if (zone) {
        time_zone_close(zone);
    }
    return day;
}

/* A time of day alone is today's. */
static bool parse_start(Importing *importing, const Invocation *call) {
    const char *typed = option_text(call, "plan-start");
    const char *order = option_text(call, "dates");
    Reading dates = !order                   ? READING_UNKNOWN
                    : strstr(order, "month") ? READING_MONTH_FIRST
                                             : READING_DAY_FIRST;
    const char *start = timestamp_parse(typed, NULL, TIMESTAMP_FROM, &(Instant){0})
                            ? typed
                            : typed_time_in_iso(typed, dates, &importing->arena);
    if (!start) {
        command_misused(
            call, "--plan-start must be a time such as 2030-03-04T08:00 or 10:00, not '%s'", typed);
        return false;
    }
    if (*start == 'T') {
        importing->start_clock = start;
        start = arena_format(&importing->arena, "%s%s", today(call, &importing->arena), start);
    }
    importing->day = arena_format(&importing->arena, "%.10s", start + strspn(start, " "));
    assignments_set(&importing->target.batch_options, "plan_start", (Value){.text = start});
    return true;
}

bool importing_parse_options(Importing *importing, const Invocation *call) {
    const char **files =
        arena_zeroed(&importing->arena, (size_t)call->option_count + 1, sizeof *files);
    importing->locator = (LocatorOptions){option_text(call, "country"), files};
    for (int i = 0; i < call->option_count; i++) {
        if (strcmp(call->options[i].name, "gazetteer") == 0) {
            *files++ = call->options[i].value;
        }
    }
    importing->target.locates = option_given(call, "country") || option_given(call, "gazetteer");
    importing->target.bad_orders =
        option_given(call, "skip-bad-rows") ? BAD_ROWS_SKIP : BAD_ROWS_REFUSE;
    return import_target_parse(call, &importing->target) &&
           (!option_given(call, "plan-start") || parse_start(importing, call));
}

/* The # of BOOK.xlsx#SHEET, unless a file has that very name. */
static const char *sheet_mark(const char *path) {
    static const char *const ENDINGS[] = {".xlsx#", ".xlsm#", ".xls#", ".ods#"};
    for (int32_t i = 0; i < ARRAY_LENGTH(ENDINGS); i++) {
        const char *ending = strcasestr(path, ENDINGS[i]);
        if (ending && access(path, F_OK) != 0) {
            return strchr(ending, '#');
        }
    }
    return NULL;
}

ImportPart *importing_new_part(Importing *importing, RecordKind kind) {
    ImportPart *part = &importing->parts[importing->part_count++];
    part->kind = kind;
    return part;
}

bool importing_add_file(Importing *importing, const Invocation *call, RecordKind kind,
                        const char *path) {
    if (importing->part_count == IMPORT_FILES_MAX) {
        command_misused(call, "give at most %d files", IMPORT_FILES_MAX);
        return false;
    }
    ImportPart *part = importing_new_part(importing, kind);
    part->path = path;
    part->file = path;
    bool parsed = table_options_parse(call, kind, path, &importing->arena, &part->options);
    const char *mark = sheet_mark(path);
    if (mark) {
        part->file = arena_format(&importing->arena, "%.*s", (int)(mark - path), path);
        part->options.sheet = mark + 1;
    }
    const ImportTarget *target = &importing->target;
    bool skips = option_given(call, "skip-bad-rows");
    part->options.file_name = part->file;
    part->options.day = kind == RECORD_REPORTS ? today(call, &importing->arena) : importing->day;
    part->options.locates = target->locates;
    part->options.is_load_list = kind == RECORD_ORDERS && target->is_load_list;
    part->options.bad_rows = kind == RECORD_ORDERS ? target->bad_orders
                             : skips               ? BAD_ROWS_SKIP
                                                   : BAD_ROWS_REFUSE;
    part->remarks.bad_rows.keeps_all = part->options.bad_rows == BAD_ROWS_SKIP;
    return parsed;
}

StagingSource importing_source(Importing *importing, ImportPart *part) {
    return (StagingSource){part->kind, (int32_t)(part - importing->parts),
                           part->path ? input_name(part->path) : NULL, &part->remarks};
}

void importing_begin_part(Importing *importing, ImportPart *part, FieldSet fields) {
    part->fields = fields;
    part->staging = staging_begin(importing->database, importing_source(importing, part), fields);
}

StagingSet importing_stagings(Importing *importing) {
    for (int32_t i = 0; i < importing->part_count; i++) {
        importing->stagings[i] = importing->parts[i].staging;
    }
    return (StagingSet){importing->database, &importing->target, importing->stagings,
                        importing->part_count};
}

static void begin_records(void *context, FieldSet fields) {
    FileReading *reading = context;
    importing_begin_part(reading->importing, reading->part, fields);
}

static const char *record_in_words(const ImportPart *part, const Record *record, Arena *arena) {
    const RecordField *fields = record_fields(part->kind);
    const char *words = arena_format(arena, "row %" PRId64 ":", record->row);
    for (int32_t field = 0; fields[field].name; field++) {
        const Value *value = &record->values[field];
        if (!field_set_has(part->fields, field) || strstr(fields[field].name, "_area")) {
            continue;
        }
        if (value->text) {
            words = arena_format(arena, "%s %s='%s'", words, fields[field].name, value->text);
        } else if (!isnan(value->number)) {
            words = arena_format(arena, "%s %s=%.15g", words, fields[field].name, value->number);
        }
    }
    return words;
}

static void take_record(void *context, const Record *record) {
    FileReading *reading = context;
    ImportPart *part = reading->part;
    if (part->preview_count < PREVIEW_RECORDS) {
        part->preview[part->preview_count++] =
            record_in_words(part, record, &reading->importing->arena);
    }
    staging_add(part->staging, record);
}

static void show_progress(void *context, const char *phase, int64_t row) {
    FileReading *reading = context;
    if (clock_seconds() > reading->began_s + QUIET_S) {
        char text[sizeof reading->line.text];
        snprintf(text, sizeof text, "%s %s, row %" PRId64, phase,
                 excerpt_of(input_name(reading->part->path)).text, row);
        progress_line_show(&reading->line, phase, text);
    }
}

static bool read_part(Importing *importing, ImportPart *part, Error *error) {
    FileReading reading = {.importing = importing, .part = part, .began_s = clock_seconds()};
    TableListener listener = {.context = &reading,
                              .begin = begin_records,
                              .record = take_record,
                              .progress = isatty(STDERR_FILENO) ? show_progress : NULL};
    int file = input_file_open(part->file, error);
    if (file < 0) {
        return false;
    }
    bool read = table_read(file, part->kind, &part->options, &listener, &part->remarks, error);
    close(file);
    if (part->staging) {
        staging_end(part->staging);
    }
    progress_line_clear(&reading.line);
    return read;
}

static bool is_used_somewhere(const Importing *importing, const ColumnMapping *wanted) {
    for (int32_t i = 0; i < importing->part_count; i++) {
        const TableOptions *options = &importing->parts[i].options;
        for (int32_t k = 0; k < options->mapping_count; k++) {
            const ColumnMapping *mapping = &options->mappings[k];
            if (mapping->used && strcmp(mapping->heading, wanted->heading) == 0 &&
                strcmp(mapping->field ? mapping->field : "", wanted->field ? wanted->field : "") ==
                    0) {
                return true;
            }
        }
    }
    return false;
}

static bool check_mappings(const Importing *importing, Error *error) {
    for (int32_t i = 0; i < importing->part_count; i++) {
        const TableOptions *options = &importing->parts[i].options;
        for (int32_t k = 0; k < options->mapping_count; k++) {
            const ColumnMapping *mapping = &options->mappings[k];
            if (is_used_somewhere(importing, mapping)) {
                continue;
            }
            return mapping->field
                       ? FAIL(error, ERROR_INPUT,
                              "--map: no file that takes the field %s has the heading '%s'",
                              mapping->field, mapping->heading)
                       : FAIL(error, ERROR_INPUT, "--ignore: no file has the heading '%s'",
                              mapping->heading);
        }
    }
    return true;
}

/* Rates per km are there to price distances, so figures that say nothing may well be those. */
static void check_matrices(Importing *importing, const StagingSet *set) {
    for (int32_t i = 0; i < importing->part_count; i++) {
        TableRemarks *remarks = &importing->parts[i].remarks;
        if (remarks->assumed_money && import_has_km_rates(set)) {
            remarks_add(
                &remarks->faults,
                "the matrix does not say what it holds, and the rates per km suggest that it "
                "is not money; say so in its corner, or give --matrix distance_km or --matrix "
                "cost");
        }
    }
}

/* The checks across files go on after a bad cell, so that one run shows all the problems. */
static bool settle_parts(Importing *importing, Error *error) {
    StagingSet set = importing_stagings(importing);
    if (!check_mappings(importing, error)) {
        return false;
    }
    check_matrices(importing, &set);
    import_settle(&set);
    return importing_find_places(importing, &set, error) && database_ok(importing->database, error);
}

ExitStatus importing_read(Importing *importing) {
    Error error;
    ExitStatus status = EXIT_OK;
    for (int32_t i = 0; i < importing->part_count; i++) {
        ImportPart *part = &importing->parts[i];
        if (!read_part(importing, part, &error)) {
            error_set(&error, error.kind, "%s: %s", input_name(part->path), error.text);
            status = command_failed(&error);
        }
        if (!database_ok(importing->database, &error)) {
            return command_failed(&error);
        }
    }
    if (status == EXIT_OK && importing->part_count > 0 && !settle_parts(importing, &error)) {
        status = command_failed(&error);
    }
    return importing_print_faults(importing) && status == EXIT_OK ? EXIT_ERROR : status;
}

static bool apply_parts(Importing *importing, Error *error) {
    ImportTarget *target = &importing->target;
    if (!import_prepare(importing->database, target, error)) {
        return false;
    }
    bool has_costs = false;
    bool has_vehicles = false;
    for (int32_t i = 0; i < importing->part_count; i++) {
        ImportPart *part = &importing->parts[i];
        part->counts = import_apply(part->staging, target);
        has_costs |= part->kind == RECORD_COSTS;
        has_vehicles |= part->kind == RECORD_VEHICLES;
        if (part->remarks.faults.count > 0) {
            break;
        }
    }
    if (has_costs || target->cost_rules.count > 0) {
        const char *table = import_cost_rules(importing->database, target);
        importing->ruled_table = target->cost_rules.count > 0 ? table : NULL;
    }
    if ((has_costs || has_vehicles || target->cost_rules.count > 0) && !target->dry_run) {
        import_refresh_rate_tables(importing->database,
                                   import_cost_table(importing->database, target));
    }
    return database_ok(importing->database, error);
}

ExitStatus importing_commit(Importing *importing) {
    enum { MANY_RECORDS = 50000 };
    Database *database = importing->database;
    Error error;
    ProgressLine line = {0};
    for (int32_t i = 0; i < importing->part_count && isatty(STDERR_FILENO); i++) {
        if (staging_count(importing->parts[i].staging) > MANY_RECORDS) {
            progress_line_show(&line, "writing",
                               importing->target.dry_run ? "checking against the database"
                                                         : "writing to the database");
        }
    }
    bool applied = (importing->target.dry_run ? database_begin_read
                                              : database_begin_write)(database, &error) &&
                   apply_parts(importing, &error);
    bool clean = true;
    for (int32_t i = 0; i < importing->part_count; i++) {
        clean &= importing->parts[i].remarks.faults.count == 0;
    }
    applied = applied && (!clean || database_commit(database, &error));
    database_rollback(database);
    progress_line_clear(&line);
    if (!applied) {
        return command_failed(&error);
    }
    return importing_print_faults(importing) ? EXIT_ERROR : EXIT_OK;
}

bool classic_options_check(const Invocation *call) {
    const char *objective = option_text(call, "objective");
    if (objective && strcmp(objective, "time") == 0) {
        command_misused(call, "--objective time needs minutes, and these data have only costs");
        return false;
    }
    return true;
}

/* Starts a part whose fields are the first `count` of its kind. */
static Staging *begin_classic(Importing *importing, RecordKind kind, int32_t count) {
    ImportPart *part = importing_new_part(importing, kind);
    importing_begin_part(importing, part, field_set_of(count) - 1);
    return part->staging;
}

static void end_classic(Importing *importing) {
    ImportPart *part = &importing->parts[importing->part_count - 1];
    staging_end(part->staging);
}

typedef struct ClassicCode {
    char text[16];
} ClassicCode;

static Value classic_code(ClassicCode *code, char letter, int32_t number) {
    snprintf(code->text, sizeof code->text, "%c%d", letter, number);
    return (Value){.text = code->text};
}

void importing_add_classic(Importing *importing, const ClassicCase *data) {
    const Value blank = {.number = NAN};
    ClassicCode codes[3];
    Staging *orders = begin_classic(importing, RECORD_ORDERS, 3);
    for (int32_t i = 0; i < data->order_count; i++) {
        staging_add(
            orders,
            &(Record){.values = {classic_code(&codes[0], 'P', i),
                                 classic_code(&codes[1], 'O', data->orders[i].origin),
                                 classic_code(&codes[2], 'D', data->orders[i].destination)}});
    }
    end_classic(importing);
    Staging *vehicles = begin_classic(importing, RECORD_VEHICLES, 2);
    for (int32_t i = 0; i < data->vehicle_count; i++) {
        staging_add(vehicles,
                    &(Record){.values = {classic_code(&codes[0], 'T', i + 1),
                                         classic_code(&codes[1], 'D', data->positions[i])}});
    }
    end_classic(importing);
    Staging *costs = begin_classic(importing, RECORD_COSTS, 4);
    for (int32_t o = 0; o < data->origin_count; o++) {
        for (int32_t d = 0; d < data->destination_count; d++) {
            Value origin = classic_code(&codes[0], 'O', o);
            Value destination = classic_code(&codes[1], 'D', d);
            Value loaded = {.number = data->loaded_costs[o * data->destination_count + d]};
            Value empty = {.number = data->empty_costs[d * data->origin_count + o]};
            staging_add(costs, &(Record){.values = {origin, destination, loaded, blank}});
            staging_add(costs, &(Record){.values = {destination, origin, blank, empty}});
        }
    }
    end_classic(importing);
}

void importing_free(Importing *importing) {
    for (int32_t i = 0; i < importing->part_count; i++) {
        staging_free(importing->parts[i].staging);
        table_remarks_free(&importing->parts[i].remarks);
    }
    database_close(importing->database);
    site_list_free(&importing->sites);
    remarks_free(&importing->places);
    remarks_free(&importing->assumptions);
    arena_free(&importing->target.arena);
    arena_free(&importing->arena);
}
