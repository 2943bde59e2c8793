/* haulplan replan */
#include "cli/submit.h"

#include "haulplan/base/text.h"
#include "haulplan/daemon/rehearsal.h"
#include "haulplan/model/timestamp.h"
#include "haulplan/store/batches.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#define MOST_CHANGE_COST 1e9

enum { DATE_LENGTH = 10, CLOCK_LENGTH = 5, OUTPUT_HELD_BACK = 1 << 22 };

/* As in "09:30", with the date before it on any other day than that of replan_at. */
static const char *clock_text(const ChangeList *list, const char *stamp, Arena *arena) {
    if (strlen(stamp) < DATE_LENGTH + 1 + CLOCK_LENGTH) {
        return stamp;
    }
    bool same_day = strncmp(stamp, list->replan_at, DATE_LENGTH) == 0;
    return arena_format(arena, "%.*s%s%.*s", same_day ? 0 : DATE_LENGTH, stamp, same_day ? "" : " ",
                        CLOCK_LENGTH, stamp + DATE_LENGTH + 1);
}

static const char *holder_text(const char *vehicle) {
    return strcmp(vehicle, "carrier") == 0 ? "a carrier" : vehicle;
}

static const char *notice_text(const ChangeList *list, const ChangeNotice *notice, Arena *arena) {
    const char *load = notice->load_no > 0
                           ? arena_format(arena, "%s load %" PRId64, notice->order, notice->load_no)
                           : notice->order;
    const char *lane = notice->origin
                           ? arena_format(arena, ", %s to %s", notice->origin, notice->destination)
                           : "";
    const char *at =
        notice->new_load_at
            ? arena_format(arena, ", loading at %s", clock_text(list, notice->new_load_at, arena))
            : "";
    if (!notice->old_vehicle) {
        return arena_format(arena, "takes %s, which is new%s%s", load, lane, at);
    }
    if (!notice->new_vehicle) {
        return notice->left_out
                   ? arena_format(arena, "drops %s, which is left out. %s", load, notice->left_out)
                   : arena_format(arena, "drops %s, which is cancelled", load);
    }
    if (strcmp(notice->change, "retimed") == 0) {
        return arena_format(
            arena, "keeps %s%s%s%s", load, at, notice->old_load_at ? " instead of " : "",
            notice->old_load_at ? clock_text(list, notice->old_load_at, arena) : "");
    }
    return strcmp(notice->vehicle, notice->new_vehicle) == 0
               ? arena_format(arena, "takes %s from %s%s%s", load, holder_text(notice->old_vehicle),
                              lane, at)
               : arena_format(arena, "gives %s to %s", load, holder_text(notice->new_vehicle));
}

static void print_changes(Database *database, int64_t id) {
    Arena arena = {0};
    ChangeList list = replanning_changes(database, id, &arena);
    if (list.is_replan) {
        printf("\n%s from %s on. Loads that had left by then, and stay as they were: %" PRId64
               ".\n",
               list.count > 0 ? "Changes" : "Nothing changes",
               text_safe(&arena, clock_text(&list, list.replan_at, &arena)), list.done_loads);
    }
    for (int32_t i = 0; i < list.count; i++) {
        const ChangeNotice *notice = &list.notices[i];
        if (i == 0 || strcmp(notice->vehicle, notice[-1].vehicle) != 0) {
            printf("%s\n", text_safe(&arena, notice->vehicle));
        }
        printf("  %s\n", text_safe(&arena, notice_text(&list, notice, &arena)));
    }
    if (list.is_replan && !isnan(list.cost - list.previous_cost)) {
        printf("Cost: %.2f before, %.2f now (%+.2f%s%s). Loads moved: %" PRId64 ".\n",
               list.previous_cost, list.cost, list.cost - list.previous_cost,
               list.currency ? " " : "", text_safe(&arena, list.currency), list.moved_loads);
    }
    arena_free(&arena);
}

static bool has_plan(ExitStatus status) {
    return status == EXIT_OK || status == EXIT_BATCH_PARTIAL;
}

/* Output is held back until the lock is released, so that a full pipe cannot prolong it. */
static ExitStatus rehearse(const Invocation *call, Database *database,
                           const ReplanRequest *request) {
    Error error;
    if (!rehearse_replan(database, &call->settings, request, &error)) {
        return command_failed(&error);
    }
    static char held_back[OUTPUT_HELD_BACK];
    setvbuf(stdout, held_back, _IOFBF, sizeof held_back);
    ExitStatus status = print_outcome_of(database, request->batch_id);
    if (has_plan(status)) {
        print_changes(database, request->batch_id);
    }
    database_rollback(database);
    puts("This was a dry run: nothing is stored.");
    return status;
}

static ExitStatus submit(const Invocation *call, Database *database, const ReplanRequest *request) {
    Error error;
    if (!database_begin_write(database, &error)) {
        return command_failed(&error);
    }
    replanning_request(database, request);
    batches_submit(database, request->batch_id);
    if (!database_commit(database, &error)) {
        return command_failed(&error);
    }
    if (!option_given(call, "wait")) {
        print_queued(database, request->batch_id);
        return EXIT_OK;
    }
    ExitStatus status = await_outcome(database, request->batch_id);
    if (has_plan(status) && database_begin_read(database, &error)) {
        print_changes(database, request->batch_id);
    }
    return status;
}

static bool is_timestamp(const char *text) {
    TimeZone *zone = time_zone_open("UTC");
    bool valid = !zone || timestamp_parse(text, zone, TIMESTAMP_FROM, &(Instant){0});
    if (zone) {
        time_zone_close(zone);
    }
    return valid;
}

static ExitStatus run(const Invocation *call) {
    TimestampText now = timestamp_format_utc(time(NULL));
    ReplanRequest request = {.at = option_given(call, "at") ? option_text(call, "at") : now.text,
                             .change_cost = NAN};
    if (!option_number(call, "change-cost", 0, MOST_CHANGE_COST, &request.change_cost)) {
        return EXIT_USAGE;
    }
    if (!is_timestamp(request.at)) {
        return command_misused(
            call, "--at is '%s', but must be a date and time such as 2030-03-04T09:30", request.at);
    }
    Error error;
    Database *database = command_open(call, DATABASE_WRITE, &error);
    ExitStatus status = !database || !command_find_batch(call, database, &request.batch_id, &error)
                            ? command_failed(&error)
                        : option_given(call, "dry-run") ? rehearse(call, database, &request)
                                                        : submit(call, database, &request);
    database_close(database);
    return status;
}

const Command replan_command = {
    .name = "replan",
    .summary = "plan the rest of the day again, keeping what has been driven",
    .usage = "BATCH [--at TIME] [--change-cost N] [--wait | --dry-run]",
    .details =
        "Loads that have departed by TIME stay as they are. The rest is planned from where each\n"
        "vehicle then is, around any reports and locks. With --wait or --dry-run it prints\n"
        "the changes by vehicle, and exits as 'submit --wait' does. --dry-run needs no daemon.",
    .options =
        (const Option[]){
            {"at", "TIME",
             "the present, in the batch's zone unless it has an offset (default: now)"},
            {"change-cost", "N", "move a load to another vehicle only to save more than this"},
            {"wait", NULL, "show progress and the changes, and exit by the outcome"},
            {"dry-run", NULL, "show the changes and store nothing"},
            {0}},
    .examples = "haulplan replan night-0412 --change-cost 40 --wait\n"
                "haulplan replan night-0412 --at 2030-03-04T09:30 --dry-run",
    .batch = BATCH_ARGUMENT,
    .run = run,
};
