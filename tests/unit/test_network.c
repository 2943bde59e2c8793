/* The order of precedence for a leg's values, and rounding. */
#include "fixture.h"
#include "haulplan/base/random.h"
#include "unit.h"

#include <math.h>

static void place_at(Fixture *fixture, PlaceId id, double latitude, double longitude) {
    Place *place = &fixture->problem.network.places[id];
    place->has_position = true;
    place->latitude = latitude;
    place->longitude = longitude;
}

TEST(halves_round_away_from_zero_as_the_decimals_were_written) {
    CHECK_EQUAL(money_from_amount(1.00005), 10001);
    CHECK_EQUAL(money_from_amount(0.00015), 2);
    CHECK_EQUAL(money_from_amount(1.00004999), 10000);
    CHECK_EQUAL(money_from_amount(45000000.00005), 450000000001);
    CHECK_EQUAL(money_from_amount(0.1) + money_from_amount(0.2), money_from_amount(0.3));
    CHECK_EQUAL(money_from_amount(9e12), 90000000000000000);
    CHECK_EQUAL(money_from_amount(1e300), WEIGHT_MAX);
    CHECK_EQUAL(seconds_from_minutes(0.025), 2);
    CHECK_EQUAL(seconds_from_minutes(1.0 / 3), 20);
    CHECK(money_to_amount(3000) == 0.3);
    CHECK(money_to_amount(123456789012340000) == 12345678901234.0);
}

TEST(each_value_of_a_leg_is_looked_up_on_its_own) {
    Fixture fixture;
    fixture_init(&fixture, 3);
    fixture.problem.network.rules = (CostRules){true, 0.5, 2, 1, 60, 1.3};
    fixture_leg(&fixture, 0, 1)->loaded_cost = MONEY(100);
    *fixture_leg(&fixture, 1, 0) = (Leg){MONEY(80), UNKNOWN, MINUTES(7), UNKNOWN, 30};
    fixture_leg(&fixture, 2, 2)->loaded_cost = MONEY(9);
    Problem *problem = fixture_finish(&fixture);

    Leg leg = network_leg(&problem->network, 0, 1);
    CHECK_EQUAL(leg.loaded_cost, MONEY(100)); /* its own row */
    CHECK_EQUAL(leg.loaded_time, MINUTES(7)); /* the reverse row */
    CHECK_EQUAL(leg.empty_cost, MONEY(50));   /* the ratio, before the rate */
    CHECK_EQUAL(leg.empty_time, MINUTES(30)); /* the speed, on the reverse row's distance */
    CHECK_EQUAL(network_leg(&problem->network, 1, 0).empty_cost, MONEY(40));
    CHECK_EQUAL(network_leg(&problem->network, 2, 2).loaded_cost, MONEY(9));
    CHECK_EQUAL(network_leg(&problem->network, 2, 2).empty_cost, 0); /* zero, before the ratio */
    CHECK_EQUAL(network_leg(&problem->network, 1, 1).loaded_time, 0);
    CHECK_EQUAL(network_leg(&problem->network, 0, 2).empty_cost, UNKNOWN);
    problem_free(problem);
}

TEST(a_degree_of_the_equator_is_111_km_before_the_road_factor) {
    Fixture fixture;
    fixture_init(&fixture, 3);
    fixture.problem.network.rules = (CostRules){false, NAN, 2, 1, NAN, 1.5};
    place_at(&fixture, 0, 0, 179.5);
    place_at(&fixture, 1, 0, -179.5);
    Problem *problem = fixture_finish(&fixture);
    Leg leg = network_leg(&problem->network, 0, 1);
    CHECK(fabs(leg.km - 111.19508 * 1.5) < 1e-4);
    CHECK_EQUAL(leg.loaded_cost, 3335852);
    CHECK_EQUAL(leg.empty_cost, 1667926);
    CHECK_EQUAL(leg.empty_time, UNKNOWN);
    CHECK(isnan(network_leg(&problem->network, 0, 2).km));
    problem_free(problem);
}

TEST(a_sparse_table_finds_its_rows_and_no_others) {
    enum { PLACES = 600 };
    Fixture fixture;
    fixture_init(&fixture, PLACES);
    for (PlaceId from = PLACES - 1; from >= 0; from--) {
        for (PlaceId to = PLACES - 1; to >= 0; to--) {
            if (random_mix((uint64_t)from * PLACES + (uint64_t)to) % 100 == 0) {
                fixture_leg(&fixture, from, to)->empty_cost = from * PLACES + to;
            }
        }
    }
    Problem *problem = fixture_finish(&fixture);
    CHECK(problem->network.listed_at == NULL);
    int32_t wrong = 0;
    for (int32_t cell = 0; cell < PLACES * PLACES; cell++) {
        Money unlisted = cell / PLACES == cell % PLACES ? 0 : UNKNOWN;
        Money expected = random_mix((uint64_t)cell) % 100 == 0 ? cell : unlisted;
        wrong +=
            network_leg(&problem->network, cell / PLACES, cell % PLACES).empty_cost != expected;
    }
    CHECK_EQUAL(wrong, 0);
    problem_free(problem);
}
