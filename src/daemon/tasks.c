/* Claims batches, hands them to workers, and deals with each way in which a worker can end.
 *
 * A batch stays `solving` while it waits for another worker, so waiting needs no write to a disk
 * that may be full. Any step may fail and is then taken again: a task changes only after a commit.
 */
#include "daemon/tasks.h"

#include "daemon/log.h"
#include "haulplan/base/clock.h"
#include "haulplan/base/text.h"
#include "haulplan/store/batch_output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* A task that did not finish lets others go first for a while: after an obstacle, also for as long
 * as its attempt took, up to a limit. */
#define PAUSE_AFTER_CRASH_S 0.25
#define PAUSE_AFTER_OBSTACLE_S 1.0
#define LONGEST_PAUSE_S 30.0

#define LONGEST_TURN_S 0.5

/* `type` is Task * or const Task *. */
#define FOR_EACH_TASK(type, task, tasks)                                                           \
    for (type(task) = (tasks)->slots; (task) < (tasks)->slots + BOARD_SLOTS; (task)++)

static int32_t slot_of(const Tasks *tasks, const Task *task) {
    return (int32_t)(task - tasks->slots);
}

static void wait_for_retry(Tasks *tasks, Task *task, double pause_s) {
    task->state = TASK_WAITING;
    task->resume_s = clock_seconds() + pause_s;
    Progress progress = progress_begin(&task->claim, "waiting to try again");
    board_post_progress(&tasks->storage->board, slot_of(tasks, task), &progress);
}

static void block(Tasks *tasks, Task *task, const char *cause) {
    error_set(&tasks->obstacle, ERROR_SYSTEM, "%s", cause);
    task->blocked = true;
    double took_s = clock_seconds() - task->began_s;
    wait_for_retry(tasks, task, fmin(PAUSE_AFTER_OBSTACLE_S + took_s, LONGEST_PAUSE_S));
}

static void await_record(Task *task, TaskState state, const JobReport *report) {
    task->state = state;
    text_safe_into(task->cause, sizeof task->cause, report->text);
}

static void take_report(Tasks *tasks, Task *task, const JobReport *report) {
    tasks->claims_known = false;
    if (report->end == JOB_FINISHED) {
        log_result(&task->claim, report->status, report->text);
    }
    if (report->end == JOB_FINISHED || task->state == TASK_WITHDRAWN) {
        *task = (Task){0};
    } else if (report->end == JOB_CRASHED) {
        log_event(about_batch(LOG_WARNING, "worker_crashed", &task->claim),
                  "lost its worker, which %s, in attempt %d of %d", report->text,
                  task->claim.attempt, MAX_ATTEMPTS);
        await_record(task, TASK_CRASHED, report);
    } else if (report->end == JOB_REFUSED) {
        await_record(task, TASK_REFUSED, report);
    } else if (report->end == JOB_BLOCKED) {
        block(tasks, task, report->text);
    } else {
        /* The next review frees it if its claim has ended. */
        wait_for_retry(tasks, task, PAUSE_AFTER_CRASH_S);
    }
}

void tasks_reap(Tasks *tasks) {
    FOR_EACH_TASK(Task *, task, tasks) {
        JobReport report;
        if (worker_poll(&task->worker, &report)) {
            take_report(tasks, task, &report);
        }
    }
}

static bool holds_claim(const Task *task) {
    return task->state != TASK_FREE && task->state != TASK_WITHDRAWN;
}

static void withdraw(Task *task, ClaimState state) {
    if (state != CLAIM_FULFILLED) {
        log_event(about_batch(LOG_INFO, "batch_withdrawn", &task->claim),
                  "was %s, so this solve is dropped",
                  state == CLAIM_CANCELLED ? "cancelled"
                  : state == CLAIM_DELETED ? "deleted"
                                           : "edited");
    }
    if (task->state != TASK_RUNNING) {
        *task = (Task){0};
    } else if (state != CLAIM_FULFILLED) {
        worker_stop(&task->worker);
        task->state = TASK_WITHDRAWN;
    }
}

static bool review_own_claims(Tasks *tasks, Error *error) {
    Database *database = tasks->storage->database;
    FOR_EACH_TASK(Task *, task, tasks) {
        ClaimState state =
            holds_claim(task) ? queue_claim_state(database, &task->claim) : CLAIM_HELD;
        if (!database_ok(database, error)) {
            return false;
        }
        if (state != CLAIM_HELD) {
            withdraw(task, state);
        }
    }
    return true;
}

static bool is_own(const Tasks *tasks, const Claim *claim) {
    FOR_EACH_TASK(const Task *, task, tasks) {
        if (holds_claim(task) && task->claim.batch_id == claim->batch_id &&
            task->claim.token == claim->token) {
            return true;
        }
    }
    return false;
}

/* An ERP's trigger may have changed any batch, and SQLite counts only other connections' commits.
 */
static bool commit(Tasks *tasks, Error *error) {
    tasks_distrust(tasks);
    return database_commit(tasks->storage->database, error);
}

/* Leaves a batch alone for a while, and says why in the log and, if it may, in the batch's row. */
static void skip_batch(Tasks *tasks, int64_t batch_id, const char *reason, double lost_s) {
    Database *database = tasks->storage->database;
    if (skipped_add(&tasks->skipped, batch_id, reason, lost_s, tasks->change_count)) {
        Claim batch = queue_describe(database, batch_id);
        log_event(about_batch(LOG_WARNING, "batch_skipped", &batch), "is skipped for now: %s",
                  reason);
    }
    Error ignored;
    if (database_begin_write(database, &ignored)) {
        queue_explain_wait(database, batch_id, reason);
        commit(tasks, &ignored);
    }
}

/* After a failed commit: true if the fault is this batch's alone, and it is now skipped. */
static bool skip_if_refused(Tasks *tasks, int64_t batch_id, const Error *error) {
    bool refused = database_was_refused(tasks->storage->database);
    if (refused) {
        skip_batch(tasks, batch_id, error->text, 0);
    }
    return refused;
}

/* `event` is NULL if nothing is to be logged. */
static bool release_claim(Tasks *tasks, const Claim *claim, const char *event, const char *text,
                          Error *error) {
    if (!database_begin_write(tasks->storage->database, error)) {
        return false;
    }
    queue_release(tasks->storage->database, claim);
    if (!commit(tasks, error)) {
        return skip_if_refused(tasks, claim->batch_id, error);
    }
    if (event) {
        log_event(about_batch(LOG_INFO, event, claim), "%s", text);
    }
    return true;
}

/* Requeues each batch that is `solving` with no live process behind it. `all_own` tells whether
 * there were only this daemon's claims; another process may die without changing the database. */
static bool recover_claims(Tasks *tasks, bool *all_own, Error *error) {
    Database *database = tasks->storage->database;
    int32_t count = 0;
    Claim *claims = queue_claims(database, &count);
    bool recovered = database_ok(database, error);
    *all_own = true;
    for (int32_t i = 0; recovered && i < count; i++) {
        if (is_own(tasks, &claims[i]) || skipped_is_waiting(&tasks->skipped, claims[i].batch_id)) {
            continue;
        }
        *all_own = false;
        recovered = board_batch_is_held(&tasks->storage->board, claims[i].batch_id) ||
                    release_claim(tasks, &claims[i], "batch_recovered",
                                  "was interrupted, and is back in the queue", error);
    }
    free(claims);
    return recovered;
}

static bool review_claims(Tasks *tasks, Error *error) {
    int64_t change_count = database_change_count(tasks->storage->database);
    if (!database_ok(tasks->storage->database, error)) {
        return false;
    }
    bool woke = !tasks->once && skipped_wake(&tasks->skipped, change_count);
    if (tasks->claims_known && change_count == tasks->change_count && !woke) {
        return true;
    }
    tasks_distrust(tasks);
    tasks->change_count = change_count;
    bool all_own = false;
    if (!review_own_claims(tasks, error) || !recover_claims(tasks, &all_own, error)) {
        return false;
    }
    tasks->claims_known = all_own;
    return true;
}

static bool record_refusal(Tasks *tasks, Task *task, Error *error) {
    if (!release_claim(tasks, &task->claim, NULL, NULL, error)) {
        return false;
    }
    skip_batch(tasks, task->claim.batch_id, task->cause, clock_seconds() - task->began_s);
    *task = (Task){0};
    return true;
}

/* The daemon keeps the count too, so it does not matter if a trigger refuses it. */
static bool try_again(Tasks *tasks, Task *task, Error *error) {
    Database *database = tasks->storage->database;
    if (!database_begin_write(database, error)) {
        return false;
    }
    if (queue_claim_state(database, &task->claim) == CLAIM_HELD) {
        queue_count_attempt(database, &task->claim);
    }
    if (!commit(tasks, error) && !database_was_refused(database)) {
        return false;
    }
    task->claim.attempt++;
    wait_for_retry(tasks, task, PAUSE_AFTER_CRASH_S);
    return true;
}

static bool give_up(Tasks *tasks, Task *task, Error *error) {
    Database *database = tasks->storage->database;
    const Claim *claim = &task->claim;
    char text[sizeof task->cause + 128];
    snprintf(text, sizeof text, "planning was given up after %d attempts; the last worker %s",
             MAX_ATTEMPTS, task->cause);
    for (FailureExtent extent = FAILURE_WITH_ONE_MESSAGE; extent <= FAILURE_STATUS_ONLY; extent++) {
        if (!database_begin_write(database, error)) {
            return false;
        }
        bool held = queue_claim_state(database, claim) == CLAIM_HELD;
        if (held) {
            batch_output_fail(database, claim->batch_id,
                              &(Failure){.code = "worker_crashed", .text = text}, extent);
            queue_finish(database, claim, "failed", text, time(NULL));
        }
        if (commit(tasks, error)) {
            if (held) {
                log_event((LogEvent){LOG_ERR, "batch_finished", claim, "failed"}, "failed: %s",
                          text);
            }
            *task = (Task){0};
            return true;
        }
        if (!database_was_refused(database)) {
            return false;
        }
    }
    task->state = TASK_REFUSED;
    text_safe_into(task->cause, sizeof task->cause, error->text);
    return true;
}

/* Tells the database of the workers that crashed or were refused. */
static bool record_mishaps(Tasks *tasks, Error *error) {
    bool recorded = true;
    FOR_EACH_TASK(Task *, task, tasks) {
        if (recorded && task->state == TASK_CRASHED) {
            recorded = task->claim.attempt < MAX_ATTEMPTS ? try_again(tasks, task, error)
                                                          : give_up(tasks, task, error);
        }
        if (recorded && task->state == TASK_REFUSED) {
            recorded = record_refusal(tasks, task, error);
        }
    }
    return recorded;
}

static void start(Tasks *tasks, Task *task) {
    Job job = {JOB_PLAN, *tasks->settings, tasks->storage->file, task->claim, slot_of(tasks, task)};
    Error error;
    task->began_s = clock_seconds();
    if (!worker_start(&task->worker, &job, &error)) {
        block(tasks, task, error.text);
        return;
    }
    task->state = TASK_RUNNING;
    log_event(about_batch(task->blocked ? LOG_DEBUG : LOG_INFO, "batch_started", &task->claim),
              "is being planned by process %d", (int)task->worker.pid);
}

static Task *free_task(Tasks *tasks) {
    FOR_EACH_TASK(Task *, task, tasks) {
        if (task->state == TASK_FREE) {
            return task;
        }
    }
    return NULL;
}

static Task *longest_due_retry(Tasks *tasks) {
    Task *best = NULL;
    double now_s = clock_seconds();
    FOR_EACH_TASK(Task *, task, tasks) {
        if (task->state == TASK_WAITING && task->resume_s <= now_s &&
            (!best || task->resume_s < best->resume_s)) {
            best = task;
        }
    }
    return best;
}

/* The head's batch_id is 0 if nothing is due. */
static bool look_at_queue(Tasks *tasks, QueueHead *head, Error *error) {
    Instant now = time(NULL);
    *head = (QueueHead){0};
    if (tasks->queue_known && now < tasks->next_due) {
        return true;
    }
    *head = queue_head(tasks->storage->database, tasks->settings->time_zone, now,
                       (QueueFilter){skipped_is_waiting, &tasks->skipped});
    bool read = database_ok(tasks->storage->database, error);
    tasks->queue_known = read && !head->batch_id;
    tasks->next_due = head->next_due;
    return read;
}

/* Looks at the queue again, now that it cannot change. */
static bool claim_head(Tasks *tasks, Task *task, Error *error) {
    Database *database = tasks->storage->database;
    if (!database_begin_write(database, error)) {
        return false;
    }
    QueueHead head;
    if (!database_check_format(database, error) || !look_at_queue(tasks, &head, error)) {
        database_rollback(database);
        return false;
    }
    Claim claim = head.batch_id ? queue_claim(database, head.batch_id, time(NULL)) : (Claim){0};
    if (!commit(tasks, error)) {
        return skip_if_refused(tasks, head.batch_id, error);
    }
    if (claim.batch_id) {
        *task = (Task){.claim = claim};
        start(tasks, task);
    }
    return true;
}

static bool start_due_work(Tasks *tasks, Error *error) {
    /* A turn that starts nothing has skipped a batch. Many of those must not stall the event loop.
     */
    double until_s = clock_seconds() + LONGEST_TURN_S;
    while (tasks_running(tasks) < tasks->settings->workers && clock_seconds() < until_s) {
        Task *retry = longest_due_retry(tasks);
        Task *vacant = free_task(tasks);
        QueueHead head;
        if (!look_at_queue(tasks, &head, error)) {
            return false;
        }
        bool may_claim = head.batch_id && vacant;
        if (retry && (!may_claim || retry->claim.priority >= head.priority)) {
            start(tasks, retry);
        } else if (!may_claim) {
            break;
        } else if (!claim_head(tasks, vacant, error)) {
            return false;
        }
        if (tasks->obstacle.kind != ERROR_NONE) {
            break; /* no worker can be started just now */
        }
    }
    return true;
}

bool tasks_advance(Tasks *tasks, Error *error) {
    if (!review_claims(tasks, error) || !record_mishaps(tasks, error) ||
        !start_due_work(tasks, error)) {
        return false;
    }
    if (tasks_are_drained(tasks)) {
        skipped_forget_woken(&tasks->skipped);
    }
    return true;
}

void tasks_distrust(Tasks *tasks) {
    tasks->claims_known = false;
    tasks->queue_known = false;
}

int32_t tasks_running(const Tasks *tasks) {
    int32_t count = 0;
    FOR_EACH_TASK(const Task *, task, tasks) { count += task->worker.pid != 0; }
    return count;
}

bool tasks_are_blocked(const Tasks *tasks) {
    FOR_EACH_TASK(const Task *, task, tasks) {
        if (task->blocked) {
            return true;
        }
    }
    return false;
}

bool tasks_are_drained(const Tasks *tasks) {
    FOR_EACH_TASK(const Task *, task, tasks) {
        if (task->state != TASK_FREE) {
            return false;
        }
    }
    return tasks->queue_known;
}

void tasks_stop_workers(Tasks *tasks) {
    FOR_EACH_TASK(Task *, task, tasks) { worker_stop(&task->worker); }
}

bool tasks_release(Tasks *tasks, Error *error) {
    if (!review_own_claims(tasks, error) || !record_mishaps(tasks, error)) {
        return false;
    }
    FOR_EACH_TASK(const Task *, task, tasks) {
        if (holds_claim(task) &&
            !release_claim(tasks, &task->claim, "batch_released", "is back in the queue", error)) {
            return false;
        }
    }
    return true;
}

void tasks_drop(Tasks *tasks) {
    FOR_EACH_TASK(Task *, task, tasks) {
        worker_kill(&task->worker);
        *task = (Task){0};
    }
    skipped_free(&tasks->skipped);
    tasks_distrust(tasks);
}
