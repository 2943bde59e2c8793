/* Carries records from files to the staging tables, and from there into the database. */
#include "cli/importing.h"

#include "haulplan/base/clock.h"
#include "haulplan/daemon/progress.h"
#include "haulplan/formats/input_file.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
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

bool importing_add_file(Importing *importing, const Invocation *call, RecordKind kind,
                        const char *path) {
    if (importing->part_count == IMPORT_PARTS_MAX) {
        command_misused(call, "give at most %d files", IMPORT_PARTS_MAX);
        return false;
    }
    ImportPart *part = &importing->parts[importing->part_count++];
    part->kind = kind;
    part->path = path;
    part->file = path;
    bool parsed = table_options_parse(call, kind, path, &importing->arena, &part->options);
    const char *mark = strcasestr(path, ".xlsx#");
    if (mark && access(path, F_OK) != 0) {
        mark = strchr(mark, '#');
        part->file = arena_format(&importing->arena, "%.*s", (int)(mark - path), path);
        part->options.sheet = mark + 1;
    }
    return parsed;
}

static void begin_part(Importing *importing, ImportPart *part, FieldSet fields) {
    part->fields = fields;
    part->staging =
        staging_begin(importing->database, (int32_t)(part - importing->parts), part->kind, fields);
}

static void begin_records(void *context, FieldSet fields) {
    FileReading *reading = context;
    begin_part(reading->importing, reading->part, fields);
}

static const char *record_in_words(RecordKind kind, const Record *record, Arena *arena) {
    const RecordField *fields = record_fields(kind);
    const char *words = arena_format(arena, "row %" PRId64 ":", record->row);
    for (int32_t field = 0; fields[field].name; field++) {
        const Value *value = &record->values[field];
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
            record_in_words(part->kind, record, &reading->importing->arena);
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
        staging_end(part->staging, &part->remarks.notes, &part->remarks.faults);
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

/* Orders in kg on trucks in t would be cut into a thousand times too many loads. */
static bool check_units(const Importing *importing, Error *error) {
    const ImportPart *first = NULL;
    int32_t first_field = 0;
    for (int32_t i = 0; i < importing->part_count; i++) {
        const ImportPart *part = &importing->parts[i];
        for (int32_t field = 0; field < RECORD_FIELDS_MAX; field++) {
            const char *unit = part->remarks.units[field];
            if (unit && !first) {
                first = part;
                first_field = field;
            } else if (unit && strcmp(unit, first->remarks.units[first_field]) != 0) {
                return FAIL(error, ERROR_INPUT,
                            "%s has %s in %s, but %s has %s in %s; units are not converted, so "
                            "give both in the same one",
                            input_name(first->path), record_fields(first->kind)[first_field].name,
                            first->remarks.units[first_field], input_name(part->path),
                            record_fields(part->kind)[field].name, unit);
            }
        }
    }
    return true;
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
    if (importing_print_faults(importing) || status != EXIT_OK) {
        return status == EXIT_OK ? EXIT_ERROR : status;
    }
    return check_mappings(importing, &error) && check_units(importing, &error)
               ? EXIT_OK
               : command_failed(&error);
}

static bool apply_parts(Importing *importing, Error *error) {
    ImportTarget *target = &importing->target;
    if (!import_prepare(importing->database, target, error)) {
        return false;
    }
    bool has_costs = false;
    for (int32_t i = 0; i < importing->part_count; i++) {
        ImportPart *part = &importing->parts[i];
        part->counts =
            import_apply(part->staging, target, &part->remarks.notes, &part->remarks.faults);
        has_costs |= part->kind == RECORD_COSTS;
        if (part->remarks.faults.count > 0) {
            break;
        }
    }
    if (has_costs || target->cost_rules.count > 0) {
        const char *table = import_cost_rules(importing->database, target);
        importing->ruled_table = target->cost_rules.count > 0 ? table : NULL;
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
    ImportPart *part = &importing->parts[importing->part_count++];
    part->kind = kind;
    begin_part(importing, part, (1U << count) - 1);
    return part->staging;
}

static void end_classic(Importing *importing) {
    ImportPart *part = &importing->parts[importing->part_count - 1];
    staging_end(part->staging, &part->remarks.notes, &part->remarks.faults);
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
    arena_free(&importing->target.arena);
    arena_free(&importing->arena);
}
