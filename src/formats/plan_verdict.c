/* The verdict: what the plan costs, what is proven of it, and what it saves. */
#include "formats/plan_verdict.h"

#include "formats/plan_figures.h"
#include "haulplan/base/text.h"
#include "haulplan/model/remarks.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct VerdictWriter {
    FILE *stream;
    const StoredPlan *plan;
    PlanFigures figures;
    AmountStyle style;
} VerdictWriter;

static bool has_cents(const StoredBreakdown *sums) {
    double parts[] = {sums->loaded_cost, sums->positioning_cost, sums->empty_cost,
                      sums->return_cost, sums->vehicle_cost,     sums->time_cost,
                      sums->late_cost,   sums->carrier_cost};
    bool found = false;
    for (int32_t i = 0; i < ARRAY_LENGTH(parts); i++) {
        found |= parts[i] > floor(parts[i]);
    }
    return found;
}

AmountStyle amount_style(const StoredPlan *plan) {
    bool cents = plan->baseline && has_cents(&plan->baseline->sums);
    FOR_EACH_ROW(row, plan, ROWS_CARRIER_ORDERS) {
        cents |= row->carrier.cost > floor(row->carrier.cost);
    }
    for (int32_t r = 0; r < plan->route_count; r++) {
        cents |= has_cents(&plan->routes[r].sums);
    }
    return (AmountStyle){cents, plan_counts_km(plan), plan->summary && plan_minimises_time(plan)};
}

ShortText amount_of_cost(AmountStyle style, double cost) {
    return style.in_km ? short_exact(round(cost)) : short_money(cost, style.shows_cents);
}

ShortText amount_of_objective(AmountStyle style, double value) {
    return style.in_time ? short_duration(value) : amount_of_cost(style, value);
}

/* To the next minute, kilometre or cent, for a promise of "at most". */
static double rounded_up(AmountStyle style, double value) {
    if (style.in_time || style.in_km) {
        return ceil(value);
    }
    return money_to_amount((money_from_amount(value) + CENT - 1) / CENT * CENT);
}

static void write_cost(const VerdictWriter *writer, double amount) {
    const char *currency = writer->plan->summary->currency;
    fprintf(writer->stream, "%s%s", amount_of_cost(writer->style, amount).text,
            currency ? " " : "");
    text_print_safe(writer->stream, currency);
}

static int64_t loads_served(const StoredSummary *summary) {
    return summary->loads + summary->carrier_loads;
}

static void write_proof(const VerdictWriter *writer) {
    const StoredSummary *summary = writer->plan->summary;
    AmountStyle style = writer->style;
    double most = writer->figures.possible_saving;
    if (strcmp(summary->quality, "optimal") == 0) {
        fputs(", proven optimal.\n", writer->stream);
    } else if (isnan(most)) {
        fputs(".\n", writer->stream);
    } else {
        fprintf(writer->stream, ". A better plan could save at most %s%s (%s",
                amount_of_objective(style, rounded_up(style, most)).text,
                style.in_km && !style.in_time ? " km" : "", short_percent(summary->gap).text);
        if (summary->changeable_gap > summary->gap) {
            fprintf(writer->stream, ", or %s of what planning can change",
                    short_percent(summary->changeable_gap).text);
        }
        bool serves_most = summary->loads_bound <= (double)loads_served(summary) &&
                           !writer->figures.priorities_apply;
        fputs(summary->unassigned_loads && !serves_most ? ") or carry more.\n" : ").\n",
              writer->stream);
    }
}

static void write_saving(const VerdictWriter *writer, bool in_time, double saved, double share) {
    if (isnan(saved)) {
        return;
    }
    fputs(saved < 0 ? "Extra over the baseline: " : "Saving over the baseline: ", writer->stream);
    if (in_time) {
        fputs(short_duration(fabs(saved)).text, writer->stream);
    } else {
        write_cost(writer, fabs(saved));
    }
    if (isfinite(share)) {
        fprintf(writer->stream, " (%s)", short_percent(fabs(share)).text);
    }
    fputs(".\n", writer->stream);
}

/* Without prices the two figures cannot be added up, so both are given. */
static void write_baseline_in_km(const VerdictWriter *writer) {
    const StoredSummary *summary = writer->plan->summary;
    const StoredBaseline *baseline = writer->plan->baseline;
    double saved = writer->figures.saving_cost;
    int64_t spared = baseline->vehicles_used - summary->vehicles_used;
    int64_t difference = imaxabs(spared);
    fprintf(writer->stream,
            "The baseline drives %s km empty with %" PRId64
            " vehicle%s. This plan drives %s km %s, with ",
            amount_of_cost(writer->style, empty_running_cost(&baseline->sums)).text,
            baseline->vehicles_used, plural_s(baseline->vehicles_used),
            amount_of_cost(writer->style, fabs(saved)).text, saved < 0 ? "more" : "less");
    if (spared == 0) {
        fputs("as many.\n", writer->stream);
    } else {
        fprintf(writer->stream, "%" PRId64 " vehicle%s %s.\n", difference, plural_s(difference),
                spared > 0 ? "fewer" : "more");
    }
}

static void write_baseline(const VerdictWriter *writer) {
    const StoredBaseline *baseline = writer->plan->baseline;
    const PlanFigures *figures = &writer->figures;
    if (writer->style.in_time) {
        write_saving(writer, true, figures->saving_minutes, figures->saving_minutes_share);
    }
    if (writer->style.in_km && !isnan(figures->saving_cost)) {
        write_baseline_in_km(writer);
    } else {
        write_saving(writer, false, figures->saving_cost, figures->saving_cost_share);
    }
    if (!baseline->comparable) {
        fputs("No saving is claimed: the baseline does not carry the same loads.\n",
              writer->stream);
    } else if (!baseline->keeps_limits) {
        fputs("The baseline breaks limits that this plan keeps.\n", writer->stream);
    }
}

static void write_total(const VerdictWriter *writer) {
    const StoredSummary *summary = writer->plan->summary;
    if (writer->style.in_time) {
        fprintf(writer->stream, "working time %s", short_duration(summary->objective_value).text);
        return;
    }
    if (writer->style.in_km) {
        write_cost(writer, empty_running_cost(&summary->sums));
    }
    fputs(writer->style.in_km ? " empty in a total distance of " : "total cost ", writer->stream);
    write_cost(writer, summary->sums.total_cost);
}

static void write_vehicles(FILE *stream, const StoredSummary *summary) {
    int64_t used = summary->vehicles_used;
    if (isnan(summary->vehicles_bound)) {
        fprintf(stream, "%" PRId64 " of %" PRId64 " vehicle%s", used, summary->vehicles_available,
                plural_s(summary->vehicles_available));
    } else if (summary->vehicles_bound >= (double)used) {
        fprintf(stream, "%" PRId64 " vehicle%s, the fewest possible", used, plural_s(used));
    } else {
        fprintf(stream, "%" PRId64 " vehicles (no plan does with fewer than %.0f)", used,
                summary->vehicles_bound);
    }
}

static void write_work(const VerdictWriter *writer) {
    const StoredSummary *summary = writer->plan->summary;
    const char *basis = writer->figures.empty_share_basis;
    fprintf(writer->stream, "%" PRId64 " load%s on ", summary->loads, plural_s(summary->loads));
    write_vehicles(writer->stream, summary);
    if (summary->carrier_loads) {
        fprintf(writer->stream, ", %s%" PRId64 " with carriers",
                summary->unassigned_loads ? "" : "and ", summary->carrier_loads);
    }
    if (summary->unassigned_loads) {
        fprintf(writer->stream, ", and %" PRId64 " left out", summary->unassigned_loads);
    }
    if (basis) {
        fprintf(writer->stream, ". Empty running is %s of the %s%s",
                short_percent(writer->figures.empty_share).text,
                strcmp(basis, "km") == 0 ? "" : "driving ", basis);
    }
    fputs(".\n", writer->stream);
}

static void write_loads_bound(const VerdictWriter *writer) {
    const StoredSummary *summary = writer->plan->summary;
    if (summary->unassigned_loads == 0 || isnan(summary->loads_bound)) {
        return;
    }
    int64_t served = loads_served(summary);
    int64_t all = served + summary->unassigned_loads;
    fprintf(writer->stream, "It serves %" PRId64 " of %" PRId64 " load%s", served, all,
            plural_s(all));
    if (summary->loads_bound >= (double)all) {
        fputs("; a plan that serves all is not ruled out.\n", writer->stream);
        return;
    }
    fputs("; no plan serves more", writer->stream);
    if (summary->loads_bound > (double)served) {
        fprintf(writer->stream, " than %.0f", summary->loads_bound);
    }
    fputs(writer->figures.priorities_apply ? " without giving up a higher priority.\n" : ".\n",
          writer->stream);
}

static void write_replanning(const VerdictWriter *writer) {
    const StoredSummary *summary = writer->plan->summary;
    fprintf(writer->stream, "Planned again from %s, with %.0f load%s moved.",
            short_moment(summary->replan_at).text, summary->moved_loads,
            plural_s((int64_t)summary->moved_loads));
    if (!isnan(summary->previous_cost)) {
        fputs(" The plan before came to ", writer->stream);
        write_cost(writer, summary->previous_cost);
        fputs(".", writer->stream);
    }
    fputs("\n", writer->stream);
}

static void write_sentence(FILE *stream, const char *sentence) {
    if (sentence) {
        text_print_safe(stream, sentence);
        fputs("\n", stream);
    }
}

void verdict_write(FILE *stream, const StoredPlan *plan) {
    VerdictWriter writer = {stream, plan, plan_figures(plan), amount_style(plan)};
    const StoredBatch *batch = plan->batch;
    if (writer.figures.caution) {
        fprintf(stream, "%s\n\n", writer.figures.caution);
    }
    if (batch->reference) {
        text_print_safe(stream, batch->reference);
    } else {
        fprintf(stream, "Batch %" PRId64, batch->id);
    }
    fputs(": ", stream);
    if (plan->summary) {
        write_total(&writer);
        write_proof(&writer);
        write_work(&writer);
        if (plan->summary->replan_at) {
            write_replanning(&writer);
        }
        if (plan->baseline) {
            write_baseline(&writer);
        }
        write_loads_bound(&writer);
    } else {
        fprintf(stream, "%s, with no plan.\n", batch->status);
        write_sentence(stream, batch->error);
    }
    write_sentence(stream, plan->ignored_columns);
}
