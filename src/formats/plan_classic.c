/* The output file of T. D. Barros's program (UTFPR, 2014, figure 37), in its own Portuguese. */
#include "formats/plan_figures.h"
#include "formats/short_text.h"
#include "haulplan/formats/plan_writers.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A stage that did not run has no line. */
static void write_figure(FILE *stream, const char *label, double value) {
    if (!isnan(value)) {
        fprintf(stream, "%s %s\n", label, short_exact(value).text);
    }
}

static void write_stages(FILE *stream, const StoredPlan *plan) {
    const StoredStages *stages = plan->stages;
    bool splits = stages->heuristic && strcmp(stages->heuristic, "Mais_Veiculos") == 0;
    write_figure(stream, "Ciclo do hungaro:", stages->assignment_cost);
    write_figure(stream, "Componentes do hungaro:", stages->assignment_cycles);
    if (stages->heuristic) {
        write_figure(stream,
                     splits ? "Ciclo da H_Mais:" : "Ciclo da H_Menos:", stages->heuristic_cost);
    }
    write_figure(stream, "Ciclo do Branch and Bound:", stages->cycles_cost);
    bool stopped = !stages->cycles_proven && !isnan(stages->cycles_cost);
    fprintf(stream, "\nTempo %s (s) %.4f\n", stopped ? "ate a interrupcao" : "para solucao otima",
            plan->summary->solve_ms / 1000);
}

static void write_routes(FILE *stream, const StoredPlan *plan, int64_t variant) {
    int64_t vehicle_no = 0;
    fputs("ROTEAMENTO:", stream);
    FOR_EACH_ROW(row, plan, ROWS_CLASSIC_STOPS) {
        const StoredClassicStop *stop = &row->classic_stop;
        if (stop->variant != variant) {
            continue;
        }
        if (stop->vehicle_no != vehicle_no) {
            vehicle_no = stop->vehicle_no;
            fprintf(stream, "\nVeiculo %" PRId64 ":", vehicle_no);
        }
        fprintf(stream, " %" PRId64, stop->load_position);
    }
    fputs("\n", stream);
}

static void write_method(FILE *stream, const StoredPlan *plan, int64_t variant, double positioning,
                         double empty) {
    fprintf(stream, "\n****%s Metodo****\n\n", variant == 1 ? "Primeiro" : "Segundo");
    if (isnan(positioning)) {
        fputs("Sem solucao\n", stream);
        return;
    }
    const StoredBreakdown *sums = &plan->summary->sums;
    double loaded = plan_minimises_time(plan)
                        ? exact_sum(sums->loaded_minutes, sums->handling_minutes)
                        : sums->loaded_cost;
    write_routes(stream, plan, variant);
    fputs("\nCUSTOS FINAIS:\n", stream);
    write_figure(stream, "Custo Fixo =", loaded);
    write_figure(stream, "Custo Deslocamento =", positioning);
    write_figure(stream, "Custo Variavel =", empty);
    write_figure(stream, "TOTAL =", exact_sum(exact_sum(loaded, positioning), empty));
}

void plan_write_classic(FILE *stream, const StoredPlan *plan) {
    const StoredStages *stages = plan->stages;
    write_stages(stream, plan);
    write_method(stream, plan, 1, stages->method1_positioning, stages->method1_empty);
    write_method(stream, plan, 2, stages->method2_positioning, stages->method2_empty);

    /* The thesis has neither returns nor fixed costs, so its totals leave them out. */
    bool more = !plan_minimises_time(plan) && plan->summary->sums.vehicle_cost > 0;
    for (int32_t r = 0; r < plan->route_count; r++) {
        const StoredRoute *route = &plan->routes[r];
        more |= (plan_minimises_time(plan) ? route->return_minutes : route->sums.return_cost) > 0;
    }
    if (more) {
        write_figure(stream,
                     "\nTOTAL do plano, com retornos e veiculos =", plan->summary->objective_value);
    }
}
