/* The numbers that steer the stage for timetables. None of them can make a result wrong. */
#ifndef HAULPLAN_SOLVE_DEPOTS_TUNING_H
#define HAULPLAN_SOLVE_DEPOTS_TUNING_H

/* Pricing reads every link once for each type, and a flow holds them all. */
enum { DEPOTS_MOST_TRIPS = 3000, DEPOTS_MOST_TYPES = 32 };

/* The linear program keeps so many moves into and out of each trip, for each type. */
enum { MOVES_KEPT = 3 };
/* Steps between two pricings. */
enum { ROOT_STEPS = 400, DIVE_STEPS = 300 };
/* The first ratio of dual to primal steps, in typical moves, and how far it may stray from that. */
#define FIRST_STEP_RATIO 0.2
#define STEP_RATIO_RANGE 100.0
/* A round that shifts less use than this, for each trip, has converged. */
#define SETTLED_SHIFT 1e-3

/* The root ends after so many rounds, or with this share of the stage's work. */
enum { ROOT_MOST_ROUNDS = 60, ROUNDS_PER_BOUND = 10 };
#define ROOT_SHARE 0.35

/* What a move in full use is favoured by when the program is rounded, in typical moves. */
#define ROUNDING_BONUS 1.0
/* Each step of a dive fixes the routes with this much use, and at least this share of them. */
#define SURE_USE 0.97
#define LEAST_FIXED_SHARE 0.06
/* The use of the others is lowered at random by up to this share, so that dives differ. */
#define USE_NOISE 0.25
enum { DIVE_ROUNDS = 2 };

/* Later dives plan so many routes again. Patience is in fruitless dives for each route. */
enum { FEWEST_REOPENED = 20, MOST_REOPENED = 60 };
#define PATIENCE_BEFORE_BRANCHING 0.3
#define PATIENCE_AFTER_BRANCHING 2.0

/* The tree may use this share of the work left, and so many times the share of it that is closed.
 */
#define TREE_TRIAL_SHARE 0.2
#define TREE_OPTIMISM 2.0
/* A trip is divided between types if a share is this far from whole. */
#define LEAST_DIVISION 0.01
enum { NODE_ROUNDS = 4, TREE_MOST_DEPTH = 40 };

/* In Work. */
enum { LINK_WORK = 6, LINK_PRICING_WORK = 3, MOVE_STEP_WORK = 4, NODE_STEP_WORK = 16 };
enum { MOVE_SORTING_WORK = 120, FLOW_ARC_WORK = 15 };

#endif
