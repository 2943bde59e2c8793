/* Starts, stops and reaps workers.
 *
 * Each is a fresh run of this program, since an SQLite connection must not cross a fork. It is
 * found through /proc, which still gives the daemon's own version after a package upgrade. */
#include "daemon/worker.h"

#include "haulplan/base/clock.h"
#include "haulplan/daemon/worker_process.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define STOP_GRACE_S 0.3

/* Returns 0 or an errno value. The worker inherits the daemon's blocked signals. */
static int spawn(int page_descriptor, pid_t *pid) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause) {
        return cause;
    }
    cause = posix_spawn_file_actions_adddup2(&actions, page_descriptor, WORKER_DESCRIPTOR);
    if (!cause) {
        char *arguments[] = {(char[]){"haulplan"}, (char[]){DAEMON_WORKER_COMMAND}, NULL};
        cause = posix_spawn(pid, "/proc/self/exe", &actions, NULL, arguments, environ);
    }
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

bool worker_start(Worker *worker, const Job *job, Error *error) {
    WorkerPage *page = MAP_FAILED;
    int descriptor = memfd_create("haulplan-job", MFD_CLOEXEC);
    if (descriptor >= 0 && ftruncate(descriptor, sizeof *page) == 0) {
        page = mmap(NULL, sizeof *page, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    }
    int cause = errno;
    pid_t pid = 0;
    if (page != MAP_FAILED) {
        *page = (WorkerPage){.daemon = getpid(), .job = *job};
        cause = spawn(descriptor, &pid);
        if (cause) {
            munmap(page, sizeof *page);
        }
    }
    if (descriptor >= 0) {
        close(descriptor);
    }
    if (page == MAP_FAILED || cause) {
        return FAIL(error, ERROR_SYSTEM, "cannot start a worker process: %s", strerror(cause));
    }
    *worker = (Worker){.pid = pid, .page = page};
    return true;
}

void worker_stop(Worker *worker) {
    if (worker->pid && worker->kill_at_s == 0) {
        kill(worker->pid, SIGTERM);
        worker->kill_at_s = clock_seconds() + STOP_GRACE_S;
    }
}

static void describe_death(int status, const Settings *settings, char *text, size_t size) {
    int signal_number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (signal_number == SIGALRM) {
        snprintf(text, size, "ran far past its time limit");
    } else if (signal_number == SIGKILL) {
        snprintf(text, size, "was killed, perhaps because the machine ran out of memory");
    } else if (signal_number) {
        snprintf(text, size, "crashed (%s)", strsignal(signal_number));
    } else if (WEXITSTATUS(status) == MEMORY_EXIT_STATUS) {
        snprintf(text, size, "ran out of memory (worker_memory_mb = %d)",
                 settings->worker_memory_mb);
    } else {
        snprintf(text, size, "crashed (exit status %d)", WEXITSTATUS(status));
    }
}

static JobReport read_report(const Worker *worker, int status) {
    JobReport report = worker->page->report;
    report.status[sizeof report.status - 1] = '\0';
    report.text[sizeof report.text - 1] = '\0';
    if (report.end >= JOB_FINISHED && report.end <= JOB_BLOCKED) {
        return report;
    }
    if (worker->kill_at_s != 0) {
        return (JobReport){.end = JOB_STOPPED};
    }
    char death[128];
    describe_death(status, &worker->page->job.settings, death, sizeof death);
    bool began = report.end != JOB_NOT_BEGUN;
    report.end = began ? JOB_CRASHED : JOB_BLOCKED;
    snprintf(report.text, sizeof report.text, "%s%s",
             began ? "" : "cannot start a worker process: it ", death);
    return report;
}

static void forget(Worker *worker) {
    munmap(worker->page, sizeof *worker->page);
    *worker = (Worker){0};
}

bool worker_poll(Worker *worker, JobReport *report) {
    if (!worker->pid) {
        return false;
    }
    int status = 0;
    if (waitpid(worker->pid, &status, WNOHANG) == 0) {
        if (worker->kill_at_s != 0 && clock_seconds() >= worker->kill_at_s) {
            kill(worker->pid, SIGKILL);
        }
        return false;
    }
    *report = read_report(worker, status);
    forget(worker);
    return true;
}

void worker_kill(Worker *worker) {
    if (worker->pid) {
        kill(worker->pid, SIGKILL);
        waitpid(worker->pid, NULL, 0);
        forget(worker);
    }
}
