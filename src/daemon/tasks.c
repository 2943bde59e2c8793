/* Claims batches, hands them to workers, and deals with each way in which a worker can end.
 *
 * A batch stays `solving` while it waits for another worker, so waiting needs no write to a disk
 * that may be full. Any step may fail and is then taken again: a task changes only after a commit.
 */
#include "daemon/tasks.h"

#include "daemon/log.h"
#include "haulplan/base/clock.h"
#include "haulplan/store/batch_output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_ATTEMPTS = 3 };

/* A task that did not finish lets others go first for a while: after an obstacle, also for as long
 * as its attempt took, up to a limit. */
#define PAUSE_AFTER_CRASH_S 0.25
#define PAUSE_AFTER_OBSTACLE_S 1.0
#define LONGEST_PAUSE_S 30.0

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

static void log_result(const Claim *claim, const char *status, const char *summary) {
    int priority = strcmp(status, "done") == 0      ? LOG_INFO
                   : strcmp(status, "partial") == 0 ? LOG_WARNING
                                                    : LOG_ERR;
    log_event((LogEvent){priority, "batch_finished", claim, status}, "%s", summary);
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
        task->state = TASK_CRASHED;
        snprintf(task->crash, sizeof task->crash, "%.*s", (int)sizeof task->crash - 1,
                 report->text);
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

static bool release_claims(Database *database, const Claim *claims, int32_t count,
                           const char *event, const char *text, Error *error) {
    if (count == 0) {
        return true;
    }
    if (!database_begin_write(database, error)) {
        return false;
    }
    for (int32_t i = 0; i < count; i++) {
        queue_release(database, &claims[i]);
    }
    if (!database_commit(database, error)) {
        return false;
    }
    for (int32_t i = 0; i < count; i++) {
        log_event(about_batch(LOG_INFO, event, &claims[i]), "%s", text);
    }
    return true;
}

/* Requeues each batch that is `solving` with no live process behind it. `all_own` tells whether
 * that leaves only this daemon's claims; another process may die without changing the database. */
static bool recover_claims(Tasks *tasks, bool *all_own, Error *error) {
    Database *database = tasks->storage->database;
    int32_t count = 0;
    int32_t lost = 0;
    Claim *claims = queue_claims(database, &count);
    *all_own = true;
    for (int32_t i = 0; i < count; i++) {
        if (is_own(tasks, &claims[i])) {
            continue;
        }
        if (board_batch_is_held(&tasks->storage->board, claims[i].batch_id)) {
            *all_own = false;
        } else {
            claims[lost++] = claims[i];
        }
    }
    bool recovered = database_ok(database, error) &&
                     release_claims(database, claims, lost, "batch_recovered",
                                    "was interrupted, and is back in the queue", error);
    free(claims);
    return recovered;
}

static bool review_claims(Tasks *tasks, Error *error) {
    int64_t change_count = database_change_count(tasks->storage->database);
    if (!database_ok(tasks->storage->database, error)) {
        return false;
    }
    if (tasks->claims_known && change_count == tasks->change_count) {
        return true;
    }
    tasks_distrust(tasks);
    bool all_own = false;
    if (!review_own_claims(tasks, error) || !recover_claims(tasks, &all_own, error)) {
        return false;
    }
    tasks->change_count = change_count;
    tasks->claims_known = all_own;
    return true;
}

static bool record_crash(Tasks *tasks, Task *task, Error *error) {
    Database *database = tasks->storage->database;
    Claim *claim = &task->claim;
    if (!database_begin_write(database, error)) {
        return false;
    }
    char text[256];
    snprintf(text, sizeof text, "planning was given up after %d attempts; the last worker %s",
             MAX_ATTEMPTS, task->crash);
    bool held = queue_claim_state(database, claim) == CLAIM_HELD;
    bool again = held && claim->attempt < MAX_ATTEMPTS;
    if (again) {
        queue_count_attempt(database, claim);
    } else if (held) {
        batch_output_fail(database, claim->batch_id, NULL, NULL, "worker_crashed", text);
        queue_finish(database, claim, "failed", text, time(NULL));
    }
    if (!database_commit(database, error)) {
        return false;
    }
    if (again) {
        claim->attempt++;
        wait_for_retry(tasks, task, PAUSE_AFTER_CRASH_S);
        return true;
    }
    if (held) {
        log_event((LogEvent){LOG_ERR, "batch_finished", claim, "failed"}, "failed: %s", text);
    }
    *task = (Task){0};
    return true;
}

static bool record_crashes(Tasks *tasks, Error *error) {
    FOR_EACH_TASK(Task *, task, tasks) {
        if (task->state == TASK_CRASHED && !record_crash(tasks, task, error)) {
            return false;
        }
    }
    return true;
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
    *head = queue_head(tasks->storage->database, tasks->settings->time_zone, now);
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
    if (!database_commit(database, error)) {
        return false;
    }
    if (claim.batch_id) {
        *task = (Task){.claim = claim};
        start(tasks, task);
    }
    return true;
}

static bool start_due_work(Tasks *tasks, Error *error) {
    for (int32_t idle = tasks->settings->workers - tasks_running(tasks); idle > 0; idle--) {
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
    }
    return true;
}

bool tasks_advance(Tasks *tasks, Error *error) {
    return review_claims(tasks, error) && record_crashes(tasks, error) &&
           start_due_work(tasks, error);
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
    if (!review_own_claims(tasks, error) || !record_crashes(tasks, error)) {
        return false;
    }
    Claim claims[BOARD_SLOTS];
    int32_t count = 0;
    FOR_EACH_TASK(const Task *, task, tasks) {
        if (holds_claim(task)) {
            claims[count++] = task->claim;
        }
    }
    return release_claims(tasks->storage->database, claims, count, "batch_released",
                          "is back in the queue", error);
}

void tasks_drop(Tasks *tasks) {
    FOR_EACH_TASK(Task *, task, tasks) {
        worker_kill(&task->worker);
        *task = (Task){0};
    }
    tasks_distrust(tasks);
}
