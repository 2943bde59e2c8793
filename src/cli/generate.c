/* haulplan generate */
#include "cli/importing.h"

#include "haulplan/base/text.h"
#include "haulplan/formats/classic_files.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { COST_MAX = 1000000000 };

/* The thesis's first test. */
static const ClassicRecipe DEFAULT_RECIPE = {.origins = 10,
                                             .destinations = 10,
                                             .orders = 50,
                                             .vehicles = 2,
                                             .max_cost = 500,
                                             .empty_ratio = 0.7,
                                             .seed = 1};

static bool parse_count(const Invocation *call, const char *name, int32_t most, int32_t *count) {
    int64_t value = *count;
    bool parsed = option_integer(call, name, 1, most, &value);
    *count = (int32_t)value;
    return parsed;
}

static bool parse_recipe(const Invocation *call, ClassicRecipe *recipe) {
    const InputLimits *limits = &call->settings.limits;
    int64_t seed = (int64_t)recipe->seed;
    if (!parse_count(call, "origins", limits->max_places, &recipe->origins) ||
        !parse_count(call, "destinations", limits->max_places, &recipe->destinations) ||
        !parse_count(call, "orders", limits->max_loads, &recipe->orders) ||
        !parse_count(call, "vehicles", limits->max_vehicles, &recipe->vehicles) ||
        !parse_count(call, "max-cost", COST_MAX, &recipe->max_cost) ||
        !option_number(call, "empty-ratio", 0, 1000, &recipe->empty_ratio) ||
        !option_integer(call, "seed", 0, INT64_MAX, &seed)) {
        return false;
    }
    recipe->seed = (uint64_t)seed;
    if ((int64_t)recipe->origins * recipe->destinations > CLASSIC_LANES_MAX) {
        command_misused(call, "--origins times --destinations must be at most %d",
                        CLASSIC_LANES_MAX);
        return false;
    }
    if (!option_given(call, "output") && !call->batch_reference && !call->batch_id) {
        command_misused(call, "give --batch BATCH to make a batch, or --output FOLDER for files");
        return false;
    }
    return true;
}

static bool write_file(const char *path, void (*write_part)(FILE *, const ClassicCase *),
                       const ClassicCase *data, Error *error) {
    FILE *stream = fopen(path, "we");
    if (stream) {
        write_part(stream, data);
    }
    bool failed = !stream || ferror(stream);
    failed |= stream && fclose(stream) != 0;
    return !failed || FAIL(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
}

static bool write_files(const Invocation *call, const ClassicCase *data, Arena *arena,
                        Error *error) {
    const char *folder = option_text(call, "output");
    const char *costs = arena_format(arena, "%s/custos.txt", folder);
    const char *orders = arena_format(arena, "%s/pedidos.txt", folder);
    if (!option_given(call, "replace") && (access(costs, F_OK) == 0 || access(orders, F_OK) == 0)) {
        return FAIL(error, ERROR_INPUT, "%s already has custos.txt or pedidos.txt; give --replace",
                    folder);
    }
    if (mkdir(folder, ACCESSPERMS) != 0 && errno != EEXIST) {
        return FAIL(error, ERROR_SYSTEM, "cannot make the folder %s: %s", folder, strerror(errno));
    }
    if (!write_file(costs, classic_write_costs, data, error) ||
        !write_file(orders, classic_write_orders, data, error)) {
        return false;
    }
    printf("Wrote %s and %s.\n", text_safe(arena, costs), text_safe(arena, orders));
    return true;
}

static ExitStatus deliver(const Invocation *call, const ClassicCase *data, Importing *importing) {
    Error error;
    ImportTarget *target = &importing->target;
    if (option_given(call, "output") && !write_files(call, data, &importing->arena, &error)) {
        return command_failed(&error);
    }
    if (!target->reference && !target->batch_id) {
        return EXIT_OK;
    }
    importing->database = command_open(call, DATABASE_WRITE, &error);
    if (!importing->database) {
        return command_failed(&error);
    }
    target->creates_batch = target->stands_alone = true;
    target->cost_rules.count = 0; /* here --empty-ratio is in the figures, and is no rule */
    importing_add_classic(importing, data);
    ExitStatus status = importing_commit(importing);
    if (status == EXIT_OK) {
        importing_print_counts(importing);
    }
    return status;
}

static ExitStatus run(const Invocation *call) {
    ClassicRecipe recipe = DEFAULT_RECIPE;
    Importing importing = {0};
    if (!parse_recipe(call, &recipe) || !classic_options_check(call) ||
        !importing_parse_options(&importing, call)) {
        return EXIT_USAGE;
    }
    ClassicCase data = classic_case_generate(&recipe);
    ExitStatus status = deliver(call, &data, &importing);
    classic_case_free(&data);
    importing_free(&importing);
    return status;
}

const Command generate_command = {
    .name = "generate",
    .summary = "make a seeded random batch, as the thesis made its tests",
    .usage = "--batch BATCH [OPTIONS]\n--output FOLDER [OPTIONS]",
    .details = "The same options give the same data on every machine. The batch is a draft, with\n"
               "a fleet and a cost table of its own.",
    .options = (const Option[]){{"origins", "N", "the number of origins (default 10)"},
                                {"destinations", "N", "the number of destinations (default 10)"},
                                {"max-cost", "N", "the largest loaded cost (default 500)"},
                                {"orders", "N", "the number of orders, each one load (default 50)"},
                                {"vehicles", "N", "the number of vehicles (default 2)"},
                                {"empty-ratio", "X",
                                 "the empty cost of a leg over its loaded cost (default 0.7)"},
                                {"seed", "N", "chooses the data (default 1)"},
                                {"output", "FOLDER", "write custos.txt and pedidos.txt there"},
                                {"replace", NULL, "write over the batch's orders, or the files"},
                                BATCH_OPTIONS,
                                {0}},
    .examples = "haulplan generate --orders 2000 --vehicles 10 --seed 7 --batch trial\n"
                "haulplan generate --origins 5 --destinations 20 --output trial",
    .batch = BATCH_OPTION,
    .run = run,
};
