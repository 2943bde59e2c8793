/* haulplan import */
#include "cli/importing.h"

#include "cli/import_roads.h"
#include "cli/scratch_database.h"
#include "haulplan/formats/classic_files.h"
#include "haulplan/formats/input_file.h"
#include "haulplan/store/batches.h"

#include <string.h>
#include <unistd.h>

/* What can be imported beside the kinds of record. */
enum { CLASSIC = RECORD_KIND_COUNT, ROADS, FIELDS, SUBJECT_COUNT };

enum {
    FOR_ORDERS = 1 << RECORD_ORDERS,
    FOR_VEHICLES = 1 << RECORD_VEHICLES,
    FOR_COSTS = 1 << RECORD_COSTS,
    FOR_LOCATIONS = 1 << RECORD_LOCATIONS,
    FOR_PLANS = 1 << RECORD_BASELINE | 1 << RECORD_LOCKS,
    FOR_CLASSIC = 1 << CLASSIC,
    FOR_ROADS = 1 << ROADS,
    FOR_SPREADSHEETS = FOR_CLASSIC - 1,
};

/* Which kinds take which options. One that is not listed goes with all. */
static const struct {
    const Option *options;
    int kinds;
} OPTION_USES[] = {
    {(const Option[]){{.name = "matrix"}, {.name = "transpose"}, {0}}, FOR_COSTS},
    {(const Option[]){{.name = "row-order"}, {0}}, FOR_PLANS},
    {(const Option[]){{.name = "fleet"}, {0}},
     FOR_VEHICLES | FOR_ORDERS | 1 << RECORD_DRIVER_HOURS},
    {(const Option[]){FLEET_OPTIONS, {0}}, FOR_VEHICLES},
    {(const Option[]){{.name = "cost-table"}, {0}},
     FOR_COSTS | FOR_LOCATIONS | FOR_ORDERS | FOR_VEHICLES | FOR_ROADS},
    {(const Option[]){ROAD_OPTIONS, {0}}, FOR_ROADS},
    {(const Option[]){{.name = "replace"}, {0}},
     (FOR_SPREADSHEETS | FOR_CLASSIC) & ~(1 << RECORD_HOURS_RULES)},
    {(const Option[]){FILE_OPTIONS, {.name = "append"}, {0}}, FOR_SPREADSHEETS},
    {(const Option[]){COST_RULE_OPTIONS, {.name = "no-symmetric"}, {0}},
     FOR_COSTS | FOR_LOCATIONS | FOR_CLASSIC},
    {(const Option[]){BATCH_OPTIONS, {0}}, FOR_ORDERS | FOR_CLASSIC},
};

static bool check_option_uses(const Invocation *call, int kind) {
    for (int32_t i = 0; i < ARRAY_LENGTH(OPTION_USES); i++) {
        for (const Option *option = OPTION_USES[i].options; option->name; option++) {
            if (option_given(call, option->name) && !(OPTION_USES[i].kinds >> kind & 1)) {
                command_misused(call, "--%s does not go with 'import %s'", option->name,
                                call->arguments[0]);
                return false;
            }
        }
    }
    return true;
}

static bool parse_kind(const Invocation *call, int *kind) {
    static const char *const OTHERS[] = {"classic", "roads", "fields"};
    const char *word = call->arguments[0];
    for (*kind = 0;
         *kind < SUBJECT_COUNT &&
         strcmp(word, *kind < CLASSIC ? record_kind_names[*kind] : OTHERS[*kind - CLASSIC]) != 0;) {
        ++*kind;
    }
    if (*kind == SUBJECT_COUNT) {
        command_misused(call,
                        "first say what to import: orders, vehicles, costs, locations, baseline, "
                        "reports, locks, hours_rules, driver_hours, roads or classic, not '%s'",
                        word);
        return false;
    }
    return check_option_uses(call, *kind) && (*kind != CLASSIC || classic_options_check(call));
}

/* The file's name without its folder and extension. */
static const char *file_stem(const char *path, Arena *arena) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? arena_format(arena, "%.*s", (int)(dot - name), name) : name;
}

static bool check_arguments(const Invocation *call, int kind, Importing *importing) {
    ImportTarget *target = &importing->target;
    int files = call->argument_count - 1;
    bool rules_alone = kind == RECORD_COSTS && files == 0 && target->cost_rules.count > 0;
    if (files != (kind == CLASSIC ? 2 : 1) && !rules_alone) {
        command_misused(call, "'import %s' takes %s", call->arguments[0],
                        kind == CLASSIC ? "two files: the costs, then the orders" : "one file");
        return false;
    }
    target->creates_batch = kind == RECORD_ORDERS || kind == CLASSIC;
    if (target->reference || target->batch_id) {
        return true;
    }
    if (kind == RECORD_ORDERS && strcmp(call->arguments[1], "-") != 0) {
        target->reference = file_stem(call->arguments[1], &importing->arena);
    } else if (target->creates_batch || record_kind_needs_batch((RecordKind)kind)) {
        command_misused(call, "name the batch with --batch BATCH");
        return false;
    }
    return true;
}

/* A dry run can do without a database. */
static bool open_database(const Invocation *call, Importing *importing, Error *error) {
    importing->database = command_open(call, DATABASE_WRITE, error);
    if (!importing->database && importing->target.dry_run && error->kind == ERROR_NOT_FOUND) {
        command_note("there is no database at %s, so this is checked against an empty one",
                     call->settings.database);
        Settings settings = call->settings;
        importing->database = scratch_database_open(&settings, error);
    }
    return importing->database != NULL;
}

/* Vehicles and costs may come before the orders that will make their batch. */
static void forget_batch_to_come(Importing *importing, RecordKind kind) {
    ImportTarget *target = &importing->target;
    int64_t id = 0;
    Error error;
    if (!target->creates_batch && !record_kind_needs_batch(kind) && target->reference &&
        target->mode != IMPORT_REPLACE &&
        !batches_find(importing->database, target->reference, &id, &error) &&
        error.kind == ERROR_NOT_FOUND) {
        command_note("no batch has the reference '%s' yet, so --batch has no effect",
                     target->reference);
        target->reference = NULL;
    }
}

typedef bool ClassicReader(int file, const InputLimits *limits, ClassicCase *data, Error *error);

static bool read_classic_file(const Invocation *call, const char *path, ClassicReader *reader,
                              ClassicCase *data, Error *error) {
    int file = input_file_open(path, error);
    bool read = file >= 0 && reader(file, &call->settings.limits, data, error);
    if (file >= 0) {
        close(file);
    }
    return read || FAIL(error, error->kind, "%s: %s", input_name(path), error->text);
}

static ExitStatus read_classic(const Invocation *call, Importing *importing) {
    ClassicCase data = {0};
    Error error;
    bool read = read_classic_file(call, call->arguments[1], classic_read_costs, &data, &error) &&
                read_classic_file(call, call->arguments[2], classic_read_orders, &data, &error);
    if (read) {
        importing->target.stands_alone = true;
        if (!option_given(call, "method")) {
            assignments_set(&importing->target.batch_options, "method", (Value){.text = "classic"});
        }
        importing_add_classic(importing, &data);
    }
    classic_case_free(&data);
    return read ? EXIT_OK : command_failed(&error);
}

static void remind_of_old_plan(Importing *importing, RecordKind kind) {
    BatchState batch =
        batches_state(importing->database, importing->target.batch_id, &importing->arena);
    if (batch.has_plan && !importing->target.dry_run && !batch_status_is(&batch, "ready")) {
        printf("The batch's plan is from before this import; 'haulplan %s' plans it again.\n",
               kind == RECORD_REPORTS || kind == RECORD_LOCKS ? "replan" : "submit");
    }
}

static ExitStatus run_roads(const Invocation *call, Importing *importing) {
    RoadOptions options;
    ImportTarget *target = &importing->target;
    if (!road_options_parse(call, &options)) {
        return EXIT_USAGE;
    }
    if (!options.url || call->argument_count > 1) {
        return command_misused(
            call, "'import roads' takes no file, but --osrm URL; there is no default server");
    }
    Error error;
    target->cost_table = option_text(call, "cost-table");
    importing->database = command_open(call, DATABASE_WRITE, &error);
    bool imported =
        importing->database &&
        (!(call->batch_reference || call->batch_id) ||
         command_find_batch(call, importing->database, &target->batch_id, &error)) &&
        import_roads(importing->database, import_cost_table(importing->database, target),
                     target->batch_id, &options, stdout, &error);
    return imported ? EXIT_OK : command_failed(&error);
}

static ExitStatus import(const Invocation *call, Importing *importing) {
    int kind = 0;
    if (!parse_kind(call, &kind)) {
        return EXIT_USAGE;
    }
    if (kind == FIELDS) {
        import_print_fields();
        return EXIT_OK;
    }
    if (kind == ROADS) {
        return run_roads(call, importing);
    }
    if (!importing_parse_options(importing, call) || !check_arguments(call, kind, importing) ||
        (kind != CLASSIC && call->argument_count > 1 &&
         !importing_add_file(importing, call, (RecordKind)kind, call->arguments[1]))) {
        return EXIT_USAGE;
    }
    Error error;
    if (!open_database(call, importing, &error)) {
        return command_failed(&error);
    }
    forget_batch_to_come(importing, (RecordKind)kind);
    ExitStatus status = kind == CLASSIC ? read_classic(call, importing) : importing_read(importing);
    status = status == EXIT_OK ? importing_commit(importing) : status;
    if (status == EXIT_OK) {
        (importing->target.dry_run ? importing_print_details : importing_print_notes)(importing);
        importing_print_counts(importing);
        remind_of_old_plan(importing, (RecordKind)kind);
    }
    return status;
}

static ExitStatus run(const Invocation *call) {
    Importing importing = {0};
    ExitStatus status = import(call, &importing);
    importing_free(&importing);
    return status;
}

const Command import_command = {
    .name = "import",
    .summary = "load a spreadsheet, road distances or the thesis's files",
    .usage = "orders|baseline FILE [--batch BATCH] [--replace|--append]\n"
             "vehicles|costs|locations FILE [--replace]\n"
             "reports|locks FILE --batch BATCH\n"
             "hours_rules|driver_hours FILE\n"
             "roads --osrm URL [--batch BATCH]\n"
             "classic COSTS ORDERS --batch BATCH [--replace]\n"
             "fields",
    .details =
        "FILE is CSV, TSV, .xlsx, .xls, .ods or BOOK.xlsx#SHEET; - is standard input. It is\n"
        "all or nothing. Orders make a draft batch if needed, named after the file unless\n"
        "--batch is given. Vehicles, costs and locations update the stored rows that have\n"
        "their codes. Roads fill the legs that a cost table lacks.\n"
        "\n"
        "The usual English, Portuguese, Spanish and German headings are known. A file needs:\n"
        "  orders     origin and destination\n"
        "  vehicles   code and location\n"
        "  costs      origin, destination and a cost, a time or a distance; or a matrix\n"
        "  locations  code\n"
        "  baseline   vehicle, and order_reference or order_id\n"
        "'haulplan import fields' lists all the fields.",
    .options =
        (const Option[]){{"replace", NULL, "remove the stored rows that the file does not have"},
                         {"append", NULL, "add to the batch's orders or baseline"},
                         {"dry-run", NULL, "show what is understood, and write nothing"},
                         {"fleet", "NAME", "the fleet of the vehicles, or for the orders' batch"},
                         {"cost-table", "NAME", "the table of the costs, or for the orders' batch"},
                         FILE_OPTIONS,
                         COST_RULE_OPTIONS,
                         {"no-symmetric", NULL, "undo --symmetric"},
                         BATCH_OPTIONS,
                         FLEET_OPTIONS,
                         ROAD_OPTIONS,
                         {0}},
    .examples = "haulplan import vehicles trucks.xlsx\n"
                "haulplan import costs matrix.csv --symmetric --empty-ratio 0.7\n"
                "haulplan import orders pedidos.csv --batch night-0412 --dates day-first\n"
                "haulplan import roads --osrm http://localhost:5000 --batch night-0412\n"
                "haulplan import classic custos.txt pedidos.txt --batch test-1",
    .batch = BATCH_OPTION,
    .min_arguments = 1,
    .max_arguments = 3,
    .run = run,
};
