"""Suites that were written for SQLite, run unchanged on PostgreSQL through a link.

A test that needs what only SQLite has is named here, with the reason.
"""

import unittest

import test_closed_legs
import test_daemon
import test_dispatch_limits
import test_hours
import test_input_rules
import test_reasons
import test_studies
import test_views
from daemon_harness import FULL_SIZE, DaemonTest
from link_harness import LinkTest, OnPostgreSQL

ALWAYS = [test_daemon.Queue, test_input_rules.Codes, test_input_rules.ErpHabits,
          test_hours.Shifts, test_views.ViewTest]
AT_FULL_SIZE = [test_input_rules.Cutting, test_input_rules.Legs, test_input_rules.SmallBatches,
                test_reasons.Reasons, test_hours.DriversHours, test_hours.Sites, test_hours.Steps,
                test_closed_legs.ClosedLegs, test_closed_legs.RandomNetworks,
                test_closed_legs.AbsurdPrices, test_dispatch_limits.FewLoads,
                test_dispatch_limits.LongRoutes, test_studies.Sweep, test_studies.Baseline,
                test_studies.UnevenWork]

ONLY_FOR_SQLITE = {
    "text in a column of another type": [
        "test_an_unreadable_not_before_fails_the_batch_instead_of_parking_it",
        "test_explicit_nulls_and_empty_strings_mean_not_given",
        "test_a_row_that_is_bad_or_disputed_closes_its_leg",
        "test_a_vehicle_whose_rule_shifts_or_hours_are_in_doubt_is_not_used"],
    "timestamps as text, in a zone of their own": [
        "test_a_running_daemon_plans_what_is_committed_and_leaves_drafts",
        "test_not_before_is_read_in_the_zone_of_the_batch_or_else_the_configured_one",
        "test_a_batch_is_planned_when_its_time_comes_though_nothing_is_written",
        "test_a_drivers_sheet_has_every_leg_in_order",
        "test_a_baseline_is_checked_and_a_sweep_is_made_under_the_same_rules",
        "test_an_orders_times_are_in_the_zone_of_the_place_that_they_are_about",
        "test_opening_hours_follow_the_change_of_the_clocks",
        "test_a_window_is_an_hour_longer_when_the_clocks_go_back",
        "test_a_window_is_an_hour_shorter_when_the_clocks_go_forward",
        "test_a_window_may_cross_midnight"],
    "SQLite's own statements and commands": [
        "test_another_order_on_the_same_lane_is_not_the_same_load",
        "test_one_truck_taking_the_orders_in_turn_is_dearer",
        "test_a_plan_that_the_erps_own_trigger_refuses_fails_only_its_batch",
        "test_a_batch_retried_with_insert_or_replace_starts_afresh",
        "test_reading_one_batch_does_not_read_the_others",
        "test_a_filter_on_the_batch_reaches_the_tables_under_the_views"],
}


def on_postgresql(suite):
    bases = (LinkTest, suite) if issubclass(suite, DaemonTest) else (suite, OnPostgreSQL)
    left_out = {name: None for names in ONLY_FOR_SQLITE.values() for name in names}
    return type(suite.__name__, bases, left_out)


def load_tests(loader, *_):
    suites = ALWAYS + (AT_FULL_SIZE if FULL_SIZE else [])
    return unittest.TestSuite(loader.loadTestsFromTestCase(on_postgresql(s)) for s in suites)
