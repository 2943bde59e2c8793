/* One vehicle's state at a tick, and the contract's rules as moves from one state to the next. */
#ifndef HAULPLAN_TESTS_GRID_DRIVER_H
#define HAULPLAN_TESTS_GRID_DRIVER_H

#include "grid_batch.h"

typedef enum GridPhase {
    OFF_DUTY,
    TO_PICKUP,
    LOADING,
    TO_DELIVERY,
    UNLOADING,
    FREE,
    GOING_HOME,
} GridPhase;

typedef enum GridAct { STAND, DRIVE, HANDLE } GridAct;

/* It has no padding, so that states compare byte for byte. */
typedef struct GridState {
    uint64_t bay_ticks;  /* in which it holds the bay at place 0 */
    uint16_t sequence;   /* its orders plus one, as digits in base 8 */
    uint8_t phase, left; /* ticks of the phase's work */
    uint8_t here, loads, shift, on_duty, ride, standing;
    uint8_t spare[4];
    struct {
        uint8_t begun, driven, worked, elapsed, pause, handled;
    } clocks[PAUSE_KIND_COUNT];
} GridState;

typedef struct GridDriver {
    const Problem *problem;
    VehicleId vehicle;
    int32_t now;
    GridState state;
    Weight weight;
} GridDriver;

GridDriver grid_driver_at_start(const Problem *problem, VehicleId vehicle);

/* Each is false if the rules do not allow it now. The first three take no time. */
bool grid_set_off(GridDriver *driver, int32_t order);
bool grid_go_home(GridDriver *driver);
bool grid_next_phase(GridDriver *driver);
bool grid_tick(GridDriver *driver, GridAct act);

OrderTerms grid_terms(const Problem *problem, int32_t order);

/* A bit for each order. */
int grid_orders_in(uint16_t sequence);

#endif
