/* Dives with column generation at each step. */
#include "solve/columns/dive.h"

#include <math.h>
#include <stdlib.h>

#define WHOLE (1 - 1e-6)
#define NEGLIGIBLE_USE 1e-5
#define PRECISION_IN_ROUTES 1e-3
#define NOISE 0.1
/* Besides the first, a step fixes routes that are used this much, up to a share of the fleet. */
#define SAFE_USE 0.6
#define STEP_SHARE 0.08

typedef struct Pick {
    double use, score;
    int32_t route;
} Pick;

static int compare_picks(const void *left, const void *right) {
    const Pick *a = left;
    const Pick *b = right;
    return a->score != b->score ? (a->score < b->score ? 1 : -1) : compare64(a->route, b->route);
}

static int32_t list_picks(RouteLp *relaxation, Pick *picks) {
    const Master *master = &relaxation->master;
    const double *uses = master_uses(master);
    int32_t count = 0;
    for (int32_t r = 0; r < master->routes.count; r++) {
        if (uses[r] > NEGLIGIBLE_USE) {
            double noise =
                uses[r] >= WHOLE ? NOISE : NOISE * random_unit(&relaxation->shop->random);
            picks[count++] = (Pick){uses[r], uses[r] + noise, r};
        }
    }
    qsort(picks, (size_t)count, sizeof *picks, compare_picks);
    return count;
}

static bool fix(RouteLp *relaxation, int32_t route, Pool *chosen) {
    Column column = pool_column(&relaxation->master.routes, route);
    bool admitted = demand_admits(&relaxation->demand, column);
    if (admitted) {
        demand_deduct(&relaxation->demand, column, 1);
        pool_append(chosen, column);
    }
    return admitted;
}

/* Fixes the whole part of every use, and rounds some up. False if no route is used. */
static bool fix_some(RouteLp *relaxation, Pool *chosen) {
    Pick *picks = NEW_ARRAY(Pick, relaxation->master.routes.count);
    int32_t count = list_picks(relaxation, picks);
    int32_t before = chosen->count;
    bool repeats = false;
    double open = 0;
    for (int32_t i = 0; i < count; i++) {
        while (picks[i].use >= WHOLE && fix(relaxation, picks[i].route, chosen)) {
            picks[i].use--;
            repeats |= picks[i].use > NEGLIGIBLE_USE;
        }
        open += picks[i].use;
    }
    int32_t most = repeats ? 0 : 1 + (int32_t)(STEP_SHARE * open);
    for (int32_t i = 0, fixed = 0; i < count && fixed < most; i++) {
        if (picks[i].use > (fixed == 0 ? NEGLIGIBLE_USE : SAFE_USE)) {
            fixed += fix(relaxation, picks[i].route, chosen);
        }
    }
    free(picks);
    return chosen->count > before;
}

bool dive(RouteLp *relaxation, double ceiling, Pool *chosen) {
    Master *master = &relaxation->master;
    Aim aim = {RIGOUR_EXACT, INFINITY, PRECISION_IN_ROUTES * master->tariff->route};
    Weight before = pool_weight(chosen);
    do {
        if (demand_load_count(&relaxation->demand) == 0) {
            return true;
        }
        route_lp_update(relaxation);
        if (!route_lp_solve(relaxation, aim) ||
            (double)(pool_weight(chosen) - before) + master->value > ceiling) {
            return false;
        }
    } while (fix_some(relaxation, chosen));
    return true;
}
