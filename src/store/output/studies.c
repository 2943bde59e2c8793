/* Writes what stands beside a plan: the baseline, the fleet sweep and the classic method's stages.
 */
#include "store/output/positions.h"
#include "store/output/writer.h"

#include <stdlib.h>

static void write_baseline(const Writer *writer) {
    const BaselineResult *baseline = &writer->outcome->baseline;
    Inserter inserter = writer_insert(writer, "baseline_plans",
                                      "loads, vehicles_used, objective_value, keeps_limits, "
                                      "comparable, carrier_loads, carrier_cost, " BREAKDOWN_COLUMNS,
                                      1);
    Statement *row = inserter_row(&inserter);
    bind_integer(row, baseline->loads);
    bind_integer(row, baseline->vehicles_used);
    bind_weight(row, writer->problem, baseline->weight);
    bind_integer(row, baseline->keeps_limits);
    bind_integer(row, baseline->comparable);
    bind_integer(row, baseline->carrier_loads);
    bind_money(row, baseline->breakdown.carrier_cost);
    bind_breakdown(row, &baseline->breakdown);
    inserter_close(&inserter);
}

static void write_fleet_options(const Writer *writer) {
    const Outcome *outcome = writer->outcome;
    Inserter inserter = writer_insert(
        writer, "fleet_options", "vehicles, objective_value, total_cost, unassigned_loads, quality",
        outcome->fleet_option_count);
    for (int32_t i = 0; i < outcome->fleet_option_count; i++) {
        const FleetOption *option = &outcome->fleet_options[i];
        Statement *row = inserter_row(&inserter);
        bind_integer(row, option->vehicles);
        bind_weight(row, writer->problem, option->weight);
        bind_money(row, option->total_cost);
        bind_integer(row, option->unassigned);
        bind_quality(row, option->optimal);
    }
    inserter_close(&inserter);
}

static void write_classic_stages(const Writer *writer) {
    const ClassicStages *stages = &writer->outcome->classic_stages;
    Inserter inserter =
        writer_insert(writer, "classic_stages",
                      "assignment_cost, assignment_cycles, heuristic, heuristic_cost, cycles_cost, "
                      "cycles_proven, "
                      "method1_positioning, method1_empty, method2_positioning, method2_empty",
                      1);
    Statement *row = inserter_row(&inserter);
    bind_weight(row, writer->problem, stages->assignment_cost);
    bind_optional_integer(row, stages->assignment_cost != UNKNOWN, stages->assignment_cycles);
    bind_text(row, stages->heuristic);
    bind_weight(row, writer->problem, stages->heuristic_cost);
    bind_weight(row, writer->problem, stages->cycles_cost);
    bind_optional_integer(row, stages->cycles_cost != UNKNOWN, stages->cycles_proven);
    for (int32_t v = 0; v < ARRAY_LENGTH(stages->variants); v++) {
        bind_weight(row, writer->problem, stages->variants[v].positioning);
        bind_weight(row, writer->problem, stages->variants[v].empty);
    }
    inserter_close(&inserter);
}

static void write_classic_routes(const Writer *writer, int32_t variant) {
    const Problem *problem = writer->problem;
    const Plan *plan = &writer->outcome->classic_stages.variants[variant].plan;
    Inserter inserter = writer_insert(
        writer, "classic_routes",
        "variant, vehicle_no, seq, vehicle, order_id, load_no, load_position", plan->stop_count);
    int32_t *load_of_stop = plan_deal_loads(problem, plan);
    int32_t *first = first_load_positions(problem);
    for (int32_t r = 0; r < plan->route_count; r++) {
        const Route *route = &plan->routes[r];
        for (int32_t i = 0; i < route->count; i++) {
            const Load *load = &problem->loads[load_of_stop[route->first + i]];
            Statement *row = inserter_row(&inserter);
            bind_integer(row, variant + 1);
            bind_integer(row, route->vehicle + 1);
            bind_integer(row, i + 1);
            bind_text(row, problem->vehicles[route->vehicle].code);
            bind_integer(row, problem->orders[load->order].id);
            bind_integer(row, load->number);
            bind_integer(row, load_position(first, load));
        }
    }
    inserter_close(&inserter);
    free(first);
    free(load_of_stop);
}

void write_studies(const Writer *writer) {
    const Outcome *outcome = writer->outcome;
    if (outcome->has_baseline) {
        write_baseline(writer);
    }
    write_fleet_options(writer);
    if (outcome->has_classic_stages) {
        write_classic_stages(writer);
        for (int32_t v = 0; v < ARRAY_LENGTH(outcome->classic_stages.variants); v++) {
            write_classic_routes(writer, v);
        }
    }
}
