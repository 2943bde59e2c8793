/* Fits prices to a pool of routes at a falling temperature, and prices new routes in between. */
#include "solve/columns/balance.h"

#include <math.h>
#include <stdlib.h>

/* Temperatures, in the tariff's leeway. */
#define FIRST_TEMPERATURE 3.0
#define LAST_TEMPERATURE 0.03
#define COOLING 0.8
/* The temperature falls once a round's new routes are used less than this share of all. */
#define FEW_ROUTES 0.3
/* Of the allowance: the most that cooling takes, if the linear program is to follow and if not. */
#define SHARE_BEFORE_PROGRAM 0.35
#define SHARE_ALONE 0.75

/* A dive starts from good prices, cools for a share of its allowance, and then at each step fixes a
 * share of the routes that are left. */
#define REHEATING 0.1
#define REHEATING_SHARE 0.2
#define DIVING_TEMPERATURE 0.05
#define FIXED_SHARE 0.06
#define FEW_ROUTES_IN_A_DIVE 0.1

/* In temperatures. */
#define SOUGHT 2.0 /* routes are sought up to this reduced weight */
#define LONGEST_RISE 3.0
#define LONGEST_FALL 25.0
#define MOST_EXPONENT 200.0

/* The share of its loads that a class gives up for each temperature that its price strays from its
 * anchor, and how much of that way the anchor follows in a round. */
#define GIVE 0.05
#define DRAG 0.3

enum { FEWEST_CLASSES = 70 }; /* with fewer, the simplex method is quicker on its own */
enum { SWEEPS = 10, MOST_ROUNDS_A_STEP = 40 };
enum { KEPT_PER_ROW = 8, FEWEST_KEPT = 200 };
enum { ENTRY_WORK = 1, ROW_WORK = 50, ROUTE_WORK = 40 };

/* The rows are the classes, the types, the ranks and last the fleet. The columns are the routes,
 * and then one for each class, which leaves a load out. */
typedef struct Balance {
    RouteLp *relaxation;
    const Demand *demand;
    Prices *prices;
    Pool *routes;
    double temperature;
    bool stuck;   /* the last pricing could not be completed */
    double fleet; /* the number of routes in use */
    int32_t first_type, first_rank, fleet_row;
    double *price;       /* by row */
    double *anchor;      /* by class: where its price has lately been */
    int32_t *first;      /* by row, and one more: its part of `entries` */
    int32_t *next;       /* by row: where its next entry goes */
    int32_t *most_times; /* by row: that one column is in it */
    int32_t *entries;    /* columns, once for each time that they are in the row */
    double *use;         /* by column */
    int32_t entry_capacity, use_capacity;
} Balance;

/* Vehicles earn `bonus` as well, so that pricing also finds routes that weigh a little more. */
static void publish(const Balance *balance, double bonus) {
    for (int32_t row = 0; row < balance->first_type; row++) {
        balance->prices->load[row] = balance->price[row];
    }
    for (int32_t row = balance->first_type; row < balance->first_rank; row++) {
        balance->prices->vehicle[row - balance->first_type] =
            balance->price[row] + balance->price[balance->fleet_row] + bonus;
    }
}

static double use_at(const Balance *balance, double reduced) {
    double exponent = -reduced / balance->temperature;
    return exp(exponent < -MOST_EXPONENT ? -MOST_EXPONENT : fmin(exponent, MOST_EXPONENT));
}

/* NONE if none of its loads may be left out. */
static int32_t rank_row(const Balance *balance, ClassId class_id) {
    int32_t rank = balance->demand->instance->problem->classes[class_id].rank;
    return balance->demand->spare[rank] > 0 ? balance->first_rank + rank : NONE;
}

static void weigh_columns(Balance *balance) {
    Pool *routes = balance->routes;
    bool weighed = balance->demand->weighed;
    publish(balance, 0);
    int32_t kept = KEPT_PER_ROW * balance->first_rank + FEWEST_KEPT;
    if (routes->count > kept + kept / 2) {
        prices_keep_best(balance->prices, weighed, routes, kept, balance->relaxation->shop->budget);
    }
    RESERVE(balance->use, balance->use_capacity, routes->count + balance->first_type);
    for (int32_t r = 0; r < routes->count; r++) {
        balance->use[r] =
            use_at(balance, prices_reduce(balance->prices, pool_column(routes, r), weighed));
    }
    for (ClassId c = 0; c < balance->first_type; c++) {
        int32_t row = rank_row(balance, c);
        balance->use[routes->count + c] =
            row == NONE ? 0 : use_at(balance, -balance->price[c] - balance->price[row]);
    }
}

static inline void enter(Balance *balance, int32_t row, int32_t column, bool only_count) {
    if (!only_count) {
        int32_t back = balance->next[row] - balance->most_times[row];
        balance->most_times[row] += back >= balance->first[row] && balance->entries[back] == column;
        balance->entries[balance->next[row]] = column;
    }
    balance->next[row]++;
}

static void enter_all(Balance *balance, bool only_count) {
    const Pool *routes = balance->routes;
    for (int32_t r = 0; r < routes->count; r++) {
        Column column = pool_column(routes, r);
        for (int32_t i = 0; i < column.count; i++) {
            enter(balance, column.stops[i], r, only_count);
        }
        enter(balance, balance->first_type + column.type, r, only_count);
        enter(balance, balance->fleet_row, r, only_count);
    }
    for (ClassId c = 0; c < balance->first_type; c++) {
        if (rank_row(balance, c) != NONE && balance->demand->loads[c] > 0) {
            enter(balance, c, routes->count + c, only_count);
            enter(balance, rank_row(balance, c), routes->count + c, only_count);
        }
    }
}

static void index_rows(Balance *balance) {
    for (int32_t row = 0; row <= balance->fleet_row; row++) {
        balance->next[row] = 0;
    }
    enter_all(balance, true);
    for (int32_t row = 0; row <= balance->fleet_row; row++) {
        balance->first[row + 1] = balance->first[row] + balance->next[row];
        balance->next[row] = balance->first[row];
        balance->most_times[row] = 1;
    }
    RESERVE(balance->entries, balance->entry_capacity, balance->first[balance->fleet_row + 1]);
    enter_all(balance, false);
}

static double moved_price(const Balance *balance, int32_t row, double step) {
    return balance->price[row] +
           balance->temperature * fmax(fmin(step, LONGEST_RISE), -LONGEST_FALL);
}

/* While routes are few they may have no good fit, so a class's price is tied to its anchor. */
static double class_price(const Balance *balance, ClassId c, double used) {
    const Demand *demand = balance->demand;
    double give = GIVE * demand->loads[c];
    double strayed = (balance->price[c] - balance->anchor[c]) / balance->temperature;
    double supply = used + give * fmax(strayed, 0);
    double wanted = demand->loads[c] + give * fmax(-strayed, 0);
    double slope = (used * balance->most_times[c] + give) / (supply + give);
    return fmin(moved_price(balance, c, log(wanted / supply) / slope),
                balance->relaxation->tariff->missing[demand->instance->problem->classes[c].rank]);
}

/* The price at which a row's uses come to `wanted`, or one on the way there. */
static double price_for(const Balance *balance, int32_t row, double used, int32_t wanted) {
    return wanted > 0 ? moved_price(balance, row, log(wanted / used)) : 0;
}

static double fair_price(const Balance *balance, int32_t row, double used) {
    const Demand *demand = balance->demand;
    if (row < balance->first_type) {
        return demand->loads[row] > 0 ? class_price(balance, row, used) : balance->price[row];
    }
    if (row < balance->fleet_row) {
        int32_t most = row < balance->first_rank ? demand->vehicles[row - balance->first_type]
                                                 : demand->spare[row - balance->first_rank];
        return fmin(price_for(balance, row, used, most), 0);
    }
    double low = price_for(balance, row, used, demand->fewest);
    return low > 0 ? fmin(low, balance->relaxation->tariff->idle)
                   : fmin(price_for(balance, row, used, demand->most), 0);
}

static void sweep(Balance *balance) {
    for (int32_t row = 0; row <= balance->fleet_row; row++) {
        const int32_t *begin = balance->entries + balance->first[row];
        const int32_t *end = balance->entries + balance->first[row + 1];
        double used = exp(-MOST_EXPONENT);
        for (const int32_t *entry = begin; entry < end; entry++) {
            used += balance->use[*entry];
        }
        double price = fair_price(balance, row, used);
        if (price != balance->price[row]) {
            double factor = use_at(balance, balance->price[row] - price);
            balance->price[row] = price;
            for (const int32_t *entry = begin; entry < end; entry++) {
                balance->use[*entry] *= factor;
            }
        }
        balance->fleet = used;
    }
}

static void fit(Balance *balance) {
    Budget *budget = balance->relaxation->shop->budget;
    weigh_columns(balance);
    index_rows(balance);
    Work sweep_work = (Work)balance->first[balance->fleet_row + 1] * ENTRY_WORK +
                      (Work)balance->fleet_row * ROW_WORK;
    budget_spend(budget, (Work)balance->routes->count * ROUTE_WORK + 4 * sweep_work);
    for (int32_t i = 0; i < SWEEPS && budget_spend(budget, sweep_work); i++) {
        sweep(balance);
    }
    for (ClassId c = 0; c < balance->first_type; c++) {
        balance->anchor[c] += DRAG * (balance->price[c] - balance->anchor[c]);
    }
}

/* Returns how much the new routes would be used. */
static double add_routes(Balance *balance, Rigour rigour) {
    double bonus = SOUGHT * balance->temperature;
    double added = 0;
    Pool found = {0};
    publish(balance, bonus);
    balance->stuck = !route_lp_price(balance->relaxation, balance->prices, rigour, &found);
    for (int32_t i = 0; i < found.count; i++) {
        Column column = pool_column(&found, i);
        if (demand_admits(balance->demand, column) && pool_merge(balance->routes, column)) {
            added += use_at(
                balance, prices_reduce(balance->prices, column, balance->demand->weighed) + bonus);
        }
    }
    pool_free(&found);
    return added;
}

/* Where rounds are slow, the temperature falls with the work done, to be low after `length`. */
static void cool(Balance *balance, Work length, double last, Rigour last_rigour) {
    Workshop *shop = balance->relaxation->shop;
    double first = balance->temperature;
    Work began = shop->budget->done;
    Rigour rigour = RIGOUR_QUICK;
    for (int32_t round = 1; workshop_goes_on(shop); round++) {
        double progress = fmin((double)(shop->budget->done - began) / ((double)length + 1), 1);
        balance->temperature = fmin(balance->temperature, first * pow(last / first, progress));
        fit(balance);
        double added = add_routes(balance, progress < 1 ? rigour : last_rigour);
        if (progress == 1 || balance->stuck) {
            return;
        }
        if (added >= FEW_ROUTES * balance->fleet && round < MOST_ROUNDS_A_STEP) {
            continue;
        }
        round = 0;
        if (balance->temperature > last) {
            balance->temperature *= COOLING;
        } else if (rigour == last_rigour) {
            return;
        } else {
            rigour = last_rigour;
        }
    }
}

static Balance balance_of(RouteLp *relaxation, Prices *prices, Pool *routes) {
    const Problem *problem = relaxation->demand.instance->problem;
    int32_t rows = problem->class_count + problem->type_count + problem->rank_count + 1;
    Balance balance = {.relaxation = relaxation,
                       .demand = &relaxation->demand,
                       .prices = prices,
                       .routes = routes,
                       .temperature = FIRST_TEMPERATURE * relaxation->tariff->leeway,
                       .first_type = problem->class_count,
                       .first_rank = problem->class_count + problem->type_count,
                       .fleet_row = rows - 1,
                       .price = NEW_ARRAY(double, rows),
                       .anchor = COPY_ARRAY(prices->load, problem->class_count),
                       .first = NEW_ARRAY(int32_t, rows + 1),
                       .next = NEW_ARRAY(int32_t, rows),
                       .most_times = NEW_ARRAY(int32_t, rows)};
    for (ClassId c = 0; c < problem->class_count; c++) {
        balance.price[c] = prices->load[c];
    }
    return balance;
}

static void balance_finish(Balance *balance) {
    publish(balance, 0);
    free(balance->price);
    free(balance->anchor);
    free(balance->first);
    free(balance->next);
    free(balance->most_times);
    free(balance->entries);
    free(balance->use);
}

static Work share_of_allowance(const Workshop *shop, double share) {
    return (Work)(share * (double)max64(shop->until - shop->budget->done, 0));
}

void balance_prices(RouteLp *relaxation, Prices *prices, Pool *routes) {
    if (relaxation->pricer.graph.haul_count >= FEWEST_CLASSES) {
        Balance balance = balance_of(relaxation, prices, routes);
        double share = route_lp_is_tractable(relaxation) ? SHARE_BEFORE_PROGRAM : SHARE_ALONE;
        cool(&balance, share_of_allowance(relaxation->shop, share),
             LAST_TEMPERATURE * relaxation->tariff->leeway, RIGOUR_EXACT);
        balance_finish(&balance);
    }
}

/* Takes a share of the fleet from the demand: the routes most used. False if there are none. */
static bool fix_best(Balance *balance, Pool *chosen) {
    Demand *demand = &balance->relaxation->demand;
    Pool *routes = balance->routes;
    int32_t before = chosen->count;
    int32_t wanted = before + 1 + (int32_t)(FIXED_SHARE * balance->fleet);
    publish(balance, 0);
    prices_keep_best(balance->prices, demand->weighed, routes, routes->count,
                     balance->relaxation->shop->budget);
    Pool admitted = {0};
    for (int32_t r = 0; r < routes->count && chosen->count < wanted; r++) {
        if (demand_admits(demand, pool_column(routes, r))) {
            demand_deduct(demand, pool_column(routes, r), 1);
            pool_append(chosen, pool_column(routes, r));
        }
    }
    for (int32_t r = 0; r < routes->count; r++) {
        if (demand_admits(demand, pool_column(routes, r))) {
            pool_append(&admitted, pool_column(routes, r));
        }
    }
    pool_free(routes);
    *routes = admitted;
    return chosen->count > before;
}

static int32_t classes_left(const Demand *demand) {
    int32_t count = 0;
    for (ClassId c = 0; c < demand->instance->problem->class_count; c++) {
        count += demand->loads[c] > 0;
    }
    return count;
}

void balance_dive(RouteLp *relaxation, Prices *prices, Pool *routes, int32_t classes,
                  Pool *chosen) {
    Workshop *shop = relaxation->shop;
    Balance balance = balance_of(relaxation, prices, routes);
    balance.temperature *= REHEATING;
    cool(&balance, share_of_allowance(shop, REHEATING_SHARE),
         DIVING_TEMPERATURE * relaxation->tariff->leeway, RIGOUR_QUICK);
    while (classes_left(&relaxation->demand) > classes && workshop_goes_on(shop)) {
        fit(&balance);
        if (!fix_best(&balance, chosen)) {
            break;
        }
        Work until = shop->budget->done + share_of_allowance(shop, FIXED_SHARE);
        for (int32_t round = 0; round < MOST_ROUNDS_A_STEP && shop->budget->done < until; round++) {
            fit(&balance);
            if (add_routes(&balance, RIGOUR_QUICK) < FEW_ROUTES_IN_A_DIVE * balance.fleet &&
                round > 0) {
                break;
            }
        }
    }
    balance_finish(&balance);
}
