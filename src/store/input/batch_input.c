/* Runs the steps of reading a batch, and the checks that need all of it. */
#include "store/input/reader.h"

#include "haulplan/rules/features.h"
#include "store/input/price_cap.h"
#include "store/replan/replan_reader.h"

#include <math.h>
#include <stdlib.h>

static void name_tags(BatchReader *reader) {
    Problem *problem = reader->problem;
    problem->tag_count = reader->tags.count;
    problem->tag_names = NEW_ARRAY(const char *, problem->tag_count);
    for (int32_t tag = 0; tag < problem->tag_count; tag++) {
        problem->tag_names[tag] = arena_text(&problem->arena, reader->tags.keys[tag]);
    }
}

static bool read_tables(ReplanReader *again, const ReadOptions *options, Error *error) {
    BatchReader *reader = again->batch;
    if (!read_options(reader, options, error) || !read_vehicles(reader, error)) {
        return false;
    }
    read_hours_rules(reader);
    if (!read_orders(reader, error) || !read_replan(again, error)) {
        return false;
    }
    read_locations(reader);
    if (reader->operations_column && reader->problem->method == METHOD_CLASSIC) {
        return reader_refuse(
            reader, error, "batch_refused",
            "The batch gives %s, which method 'classic' cannot keep; use method 'auto'.",
            reader->operations_column);
    }
    if (!read_cost_tables(reader, error)) {
        return false;
    }
    settle_vehicles(reader);
    read_baseline(reader);
    read_order_fields(reader);
    read_ignored_columns(reader);
    return true;
}

/* A failure of the database makes tables look empty, so it overrides what the steps concluded. */
static bool read_snapshot(ReplanReader *again, const ReadOptions *options, Error *error) {
    BatchReader *reader = again->batch;
    Database *database = reader->database;
    bool own_transaction = !database_in_transaction(database);
    if (own_transaction && !database_begin_read(database, error)) {
        return false;
    }
    bool read = read_tables(again, options, error);
    statement_close(reader->row.statement);
    reader->row.statement = NULL;
    read = database_ok(database, error) && read;
    if (own_transaction) {
        database_rollback(database);
    }
    return read;
}

/* The solver names each leg that lacks minutes; this names the cause that they share. */
static void check_travel_times(BatchReader *reader) {
    const Problem *problem = reader->problem;
    if (!problem->timed && problem->objective != OBJECTIVE_TIME) {
        return;
    }
    bool travels = false;
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (load->origin != load->destination) {
            travels = true;
            if (load->leg.loaded_time != UNKNOWN) {
                return;
            }
        }
    }
    if (travels) {
        messages_add(
            reader->messages, SEVERITY_ERROR, "no_travel_times", "batches", reader->label,
            "The batch has %s, but the cost table '%s' gives no travel times for its loads. "
            "Fill in loaded_minutes and empty_minutes in costs, or give distances and "
            "cost_tables.speed_kmh.",
            problem->timed ? "windows or time limits" : "objective = 'time'",
            quote_text(reader->cost_table).text);
    }
}

/* Whoever plans last week's orders may not know that the plan starts now. */
static void check_past_limits(BatchReader *reader) {
    const Problem *problem = reader->problem;
    int32_t past = 0;
    for (int32_t o = 0; o < problem->order_count; o++) {
        const Order *order = &problem->orders[o];
        past += min64(order->pickup.until, order->delivery.until) < problem->plan_start;
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        past += problem->vehicles[v].spec.shift.until < problem->plan_start;
    }
    if (past > 0 && problem->order_count > 0) {
        messages_add(reader->messages, SEVERITY_WARNING, "already_past", "batches", reader->label,
                     "The plan starts now, at %s, when the window or shift has already ended for "
                     "%d of the orders and vehicles. To plan an earlier day, set plan_start "
                     "(--plan-start).",
                     timestamp_format(problem->plan_start, problem->zone).text, past);
    }
}

/* Rates cannot be capped, since what they come to depends on the plan. */
static const char *largest_rate(BatchReader *reader) {
    const Problem *problem = reader->problem;
    const char *name = "the rates per km in cost_tables";
    Money largest = (Money)MONEY_SCALE * 1000;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        if (problem->vehicles[v].spec.hourly_cost > largest) {
            largest = problem->vehicles[v].spec.hourly_cost;
            name = arena_format(&reader->scratch, "the hourly_cost of vehicle %s",
                                quote_text(problem->vehicles[v].code).text);
        }
    }
    for (const Order *order = problem->orders; order < problem->orders + problem->order_count;
         order++) {
        if (order->terms && order->terms->late_rate > largest) {
            largest = order->terms->late_rate;
            name = arena_format(&reader->scratch, "the late_cost_per_hour of order %s",
                                order_key(order).text);
        }
    }
    return name;
}

static bool finish(BatchReader *reader, Error *error) {
    name_tags(reader);
    problem_finish(reader->problem);
    check_travel_times(reader);
    if (reader->starts_when_claimed) {
        check_past_limits(reader);
    }
    if (problem_totals_fit(reader->problem)) {
        return true;
    }
    reader->input->price_cap = price_cap_apply(reader->problem);
    return problem_totals_fit(reader->problem) ||
           reader_refuse(
               reader, error, "total_too_large",
               "The costs are too large: a plan's total could pass %.0f and overflow. Look at %s.",
               floor(money_to_amount(WEIGHT_MAX)), largest_rate(reader));
}

static void reader_free(BatchReader *reader) {
    code_set_free(&reader->places);
    code_set_free(&reader->tags);
    code_set_free(&reader->tag_list_texts);
    code_set_free(&reader->vehicle_codes);
    code_set_free(&reader->zoned_places);
    code_set_free(&reader->rule_names);
    calendars_free(&reader->calendars);
    free(reader->zone_names);
    free(reader->sites);
    free(reader->links);
    free(reader->tag_lists);
    free(reader->fleet);
    free(reader->drafts);
    free(reader->faults);
    arena_free(&reader->scratch);
}

bool batch_input_read(Database *database, int64_t batch_id, const ReadOptions *options,
                      BatchInput *input, Error *error) {
    *input = (BatchInput){0};
    problem_init(&input->problem);
    BatchReader reader = {.database = database,
                          .batch_id = batch_id,
                          .limits = options->limits,
                          .input = input,
                          .problem = &input->problem,
                          .messages = &input->messages,
                          .row.max_text_bytes = options->limits.max_text_bytes};
    ReplanReader again = {.batch = &reader};
    bool read = read_snapshot(&again, options, error) && cut_orders(&reader, error) &&
                lay_out_periods(&reader, error) && finish(&reader, error);
    if (read) {
        finish_replan(&again);
    }
    code_set_free(&again.codes);
    reader_free(&reader);
    return read;
}

static void refuse_price(BatchInput *input, const Problem *problem, CappedPrice paid,
                         Error *error) {
    static const struct {
        const char *table, *noun, *column, *way_out;
    } kinds[] = {
        [PRICE_LOADED] = {"costs", "the leg", "loaded_cost",
                          "forbid the leg with a row in closed_legs"},
        [PRICE_EMPTY] = {"costs", "the leg", "empty_cost",
                         "forbid the leg with a row in closed_legs"},
        [PRICE_FIXED] = {"vehicles", "the vehicle", "fixed_cost", "set available to 0"},
        [PRICE_CARRIER] = {"orders", "a carrier for order", "carrier_cost", "leave it out"},
    };
    const Place *places = problem->network.places;
    Arena *arena = &input->messages.texts;
    const char *key = paid.kind == PRICE_FIXED
                          ? arena_text(arena, quote_text(problem->vehicles[paid.owner].code).text)
                      : paid.kind == PRICE_CARRIER
                          ? arena_text(arena, order_key(&problem->orders[paid.owner]).text)
                          : arena_format(arena, "%s -> %s", quote_text(places[paid.from].code).text,
                                         quote_text(places[paid.to].code).text);
    error_set(error, ERROR_INPUT,
              "The plan needs %s %s, whose %s is too large: a plan's total could pass %.0f and "
              "overflow. Correct it, or %s.",
              kinds[paid.kind].noun, key, kinds[paid.kind].column,
              floor(money_to_amount(WEIGHT_MAX)), kinds[paid.kind].way_out);
    messages_add(&input->messages, SEVERITY_ERROR, "total_too_large", kinds[paid.kind].table, key,
                 "%s", error->text);
}

bool batch_input_accept(BatchInput *input, Outcome *outcome, Error *error) {
    const Problem *problem = outcome->recut ? outcome->recut : &input->problem;
    CappedPrice paid;
    if (input->price_cap == 0) {
        return true;
    }
    if (input->replan) {
        return outcome->result.breakdown.total_cost < input->price_cap ||
               FAIL(error, ERROR_INPUT,
                    "The plan needs a price so large that its total could overflow. Correct it, or "
                    "forbid its leg with a row in closed_legs.");
    }
    if (!price_cap_is_paid(problem, input->price_cap, &outcome->plan, &paid)) {
        price_cap_hide(problem, input->price_cap, outcome);
        return true;
    }
    refuse_price(input, problem, paid, error);
    messages_free(&outcome->messages); /* they may quote a capped price */
    return false;
}

void batch_input_free(BatchInput *input) {
    problem_free(&input->problem);
    messages_free(&input->messages);
    free(input->place_notes);
    free(input->fields);
    replan_free(input->replan);
    *input = (BatchInput){0};
}
