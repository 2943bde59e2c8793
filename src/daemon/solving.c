/* Joins the store's input to the solver. */
#include "daemon/solving.h"

#include "haulplan/solve/replan.h"

ReadOptions read_options_of(const Settings *settings, Instant claimed_at) {
    return (ReadOptions){.limits = settings->limits,
                         .default_zone = settings->time_zone,
                         .claimed_at = claimed_at,
                         .deadline_margin =
                             seconds_from_minutes(settings->deadline_margin_minutes)};
}

SolveControl control_of(const Settings *settings, const BatchInput *input) {
    return (SolveControl){.time_limit_s = input->time_limit_s > 0 ? input->time_limit_s
                                                                  : settings->time_limit_s,
                          .work_limit = input->work_limit,
                          .seed = input->seed,
                          .threads = settings->threads};
}

bool solve_input(BatchInput *input, const SolveControl *control, Outcome *outcome, Error *error) {
    bool solved = input->replan ? solve_again(&input->problem, input->replan, control, &input->day,
                                              outcome, error)
                                : solve_batch(&input->problem, control, outcome, error);
    return solved && batch_input_accept(input, outcome, error);
}
