/* Takes a batch from the server to a working copy, through a worker and back, with no transaction
 * open while it is solved. */
#include "link/errand.h"

#include "daemon/log.h"
#include "daemon/worker.h"
#include "haulplan/base/clock.h"
#include "haulplan/base/sleep.h"
#include "haulplan/base/text.h"
#include "haulplan/daemon/board.h"
#include "haulplan/store/batch_output.h"
#include "link/delivery.h"
#include "link/leases.h"
#include "link/snapshot.h"

#include <inttypes.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

#define RETRY_PAUSE_S 0.25
#define LOCK_PAUSE_S 0.02
#define LONGEST_LOCK_WAIT_S 2.0

#define SESSION_PREFIX "haulplan batch %" PRId64 " claim "

typedef struct ErrandRun {
    const Errand *errand;
    Claim claim;
    Server server;
    Database *database; /* the working copy */
    JobReport report;   /* its end is JOB_NOT_BEGUN until the errand is over */
    JobReport planned;  /* what the working copy holds */
    bool with_results;  /* false if only a status can be delivered */
    Error error;        /* of the last step */
} ErrandRun;

static bool end_errand(ErrandRun *run, JobEnd end, const char *text) {
    run->report = (JobReport){.end = end};
    snprintf(run->report.text, sizeof run->report.text, "%s", text);
    return false;
}

/* A claim that is fulfilled is this errand's own work, whose COMMIT got no answer. */
static bool still_holds(ErrandRun *run) {
    ClaimState state = leases_state(&run->server, &run->claim);
    if (!server_ok(&run->server, &run->error)) {
        return false;
    }
    if (state == CLAIM_FULFILLED && run->planned.end == JOB_FINISHED) {
        run->report = run->planned;
    } else if (state != CLAIM_HELD) {
        end_errand(run, JOB_WITHDRAWN, "");
    }
    return state == CLAIM_HELD;
}

/* Repeats a step until neither a lock nor a lost connection is in its way. A step that fails either
 * ends the errand or fills run->error. False with the errand not ended means a refusal. */
static bool persevere(ErrandRun *run, bool (*step)(ErrandRun *run)) {
    for (;;) {
        bool done = server_connect(&run->server, &run->error) && step(run);
        server_reset(&run->server);
        if (done || run->report.end != JOB_NOT_BEGUN) {
            return done;
        }
        if (run->server.connection && run->error.kind == ERROR_INPUT) {
            return false;
        }
        if (run->server.connection && run->error.kind != ERROR_BUSY) {
            return end_errand(run, JOB_BLOCKED, run->error.text);
        }
        log_event(about_batch(LOG_DEBUG, "batch_waiting", &run->claim), "is waiting: %s",
                  run->error.text);
        sleep_seconds(RETRY_PAUSE_S);
    }
}

static bool copy_is_sound(ErrandRun *run) {
    return database_ok(run->database, &run->error) || end_errand(run, JOB_BLOCKED, run->error.text);
}

static bool fetch(ErrandRun *run) {
    const Settings *settings = &run->errand->settings;
    database_close(run->database);
    run->database = working_copy_open(settings->database, run->errand->pattern, &run->error);
    if (!run->database || !database_begin_write(run->database, &run->error)) {
        return end_errand(run, JOB_BLOCKED, run->error.text);
    }
    server_run(&run->server, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    if (!still_holds(run)) {
        return false;
    }
    snapshot_copy(&run->server, run->claim.batch_id, &settings->limits, run->database);
    return server_ok(&run->server, &run->error) && (database_commit(run->database, &run->error) ||
                                                    end_errand(run, JOB_BLOCKED, run->error.text));
}

static bool take_snapshot(ErrandRun *run) {
    bool taken = persevere(run, fetch);
    return taken ||
           (run->report.end == JOB_NOT_BEGUN && end_errand(run, JOB_REFUSED, run->error.text));
}

static JobReport run_worker(const ErrandRun *run) {
    const Settings *settings = &run->errand->settings;
    Job job = {JOB_PLAN, *settings, file_id(settings->database), run->claim, NO_SLOT};
    Worker worker;
    Error error;
    JobReport report = {.end = JOB_BLOCKED};
    if (!worker_start(&worker, &job, &error)) {
        snprintf(report.text, sizeof report.text, "%s", error.text);
        return report;
    }
    log_event(about_batch(LOG_INFO, "batch_started", &run->claim), "is being planned by process %d",
              (int)worker.pid);
    while (!worker_poll(&worker, &report)) {
        waitid(P_PID, (id_t)worker.pid, &(siginfo_t){0}, WEXITED | WNOWAIT);
    }
    return report;
}

/* Writes a failure into the working copy, as a daemon would into its database. */
static bool record_failure(ErrandRun *run, const char *code, const char *cause,
                           FailureExtent extent) {
    char text[sizeof run->planned.text - sizeof "failed: "];
    text_safe_into(text, sizeof text, cause);
    database_rollback(run->database);
    if (database_begin_write(run->database, &run->error)) {
        batch_output_fail(run->database, run->claim.batch_id,
                          &(Failure){.code = code, .text = text}, extent);
        queue_finish(run->database, &run->claim, "failed", text, time(NULL));
        if (database_commit(run->database, &run->error)) {
            run->with_results = extent != FAILURE_STATUS_ONLY;
            run->planned = (JobReport){.end = JOB_FINISHED, .status = "failed"};
            snprintf(run->planned.text, sizeof run->planned.text, "failed: %s", text);
            return true;
        }
    }
    return end_errand(run, JOB_BLOCKED, run->error.text);
}

static bool count_attempt(ErrandRun *run) {
    leases_count_attempt(&run->server, &run->claim);
    return still_holds(run);
}

static bool have_planned(ErrandRun *run) {
    JobReport report = run_worker(run);
    while (report.end == JOB_CRASHED) {
        log_event(about_batch(LOG_WARNING, "worker_crashed", &run->claim),
                  "lost its worker, which %s, in attempt %d of %d", report.text, run->claim.attempt,
                  MAX_ATTEMPTS);
        if (run->claim.attempt >= MAX_ATTEMPTS) {
            const char *text = arena_format(
                &run->server.arena, "planning was given up after %d attempts; the last worker %s",
                MAX_ATTEMPTS, report.text);
            return record_failure(run, "worker_crashed", text, FAILURE_WITH_ONE_MESSAGE);
        }
        /* The count is kept here too, so it does not matter if a trigger refuses it. */
        run->claim.attempt++;
        if (!persevere(run, count_attempt) && run->report.end != JOB_NOT_BEGUN) {
            return false;
        }
        report = run_worker(run);
    }
    run->planned = report;
    return report.end == JOB_FINISHED || end_errand(run, report.end, report.text);
}

/* A link that froze while it delivered this batch under an earlier claim still locks its rows. */
static void end_earlier_deliveries(ErrandRun *run) {
    const Claim *claim = &run->claim;
    server_run(&run->server,
               "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
               "WHERE datname = current_database() AND usename = current_user "
               "AND application_name LIKE '" SESSION_PREFIX "%%' AND pid <> pg_backend_pid() "
               "AND backend_xid IS NOT NULL",
               claim->batch_id);
}

/* A client that holds the batch's row may be waiting for the result rows. Waiting for it in turn
 * would be a deadlock, of which the client could be the victim. */
static bool lock_batch(ErrandRun *run) {
    double until_s = clock_seconds() + LONGEST_LOCK_WAIT_S;
    while (!leases_lock(&run->server, &run->claim)) {
        if (!still_holds(run)) {
            return false;
        }
        if (clock_seconds() > until_s) {
            return FAIL(&run->error, ERROR_BUSY, "another transaction has locked the batch");
        }
        sleep_seconds(LOCK_PAUSE_S);
    }
    return true;
}

/* The batch's row is locked last, so that clients may edit or cancel it during a long copy. The
 * first look at the lock spares a copy that could not be committed, and lets go at once. */
static bool deliver(ErrandRun *run) {
    Server *server = &run->server;
    if (!lock_batch(run)) {
        return false;
    }
    end_earlier_deliveries(run);
    server_run(server, "BEGIN");
    if (run->with_results) {
        delivery_send_results(run->database, run->claim.batch_id, server);
    }
    if (!lock_batch(run)) {
        return false;
    }
    delivery_send_status(run->database, run->claim.batch_id, server);
    if (!copy_is_sound(run)) {
        return false;
    }
    server_run(server, "COMMIT");
    return server_ok(server, &run->error);
}

/* An ERP's own trigger or constraint may refuse this batch's rows. Waiting would not help, so the
 * batch fails, and less and less is written about it until something gets through. A new
 * snapshot undoes what the worker wrote, which matters where a failure keeps the stored plan. */
static void deliver_something(ErrandRun *run) {
    Error refusal = {0};
    for (FailureExtent extent = FAILURE_WITH_ONE_MESSAGE; !persevere(run, deliver); extent++) {
        if (run->report.end != JOB_NOT_BEGUN) {
            return;
        }
        if (extent > FAILURE_STATUS_ONLY) {
            end_errand(run, JOB_REFUSED, run->error.text);
            return;
        }
        refusal = refusal.kind == ERROR_NONE ? run->error : refusal;
        if (!take_snapshot(run) || !record_failure(run, "plan_not_stored", refusal.text, extent)) {
            return;
        }
    }
    run->report = run->planned;
}

JobReport errand_run(const Errand *errand) {
    char name[64];
    snprintf(name, sizeof name, SESSION_PREFIX "%" PRId64, errand->claim.batch_id,
             errand->claim.token);
    ErrandRun run = {.errand = errand,
                     .claim = errand->claim,
                     .server = {errand->conninfo, name},
                     .with_results = true};
    if (take_snapshot(&run) && have_planned(&run)) {
        deliver_something(&run);
    }
    database_close(run.database);
    server_close(&run.server);
    return run.report;
}
