/* Starts and reaps couriers. A plain fork is enough, since the link has no threads and keeps no
 * SQLite connection open. */
#include "link/courier.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* It keeps the link's blocked signals, so only the link decides when it stops. */
static _Noreturn void be_courier(const Errand *errand, pid_t link, JobReport *report) {
    prctl(PR_SET_NAME, "haulplan-copy");
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    closefrom(STDERR_FILENO + 1);
    if (getppid() == link) {
        *report = errand_run(errand);
    }
    _exit(0);
}

bool courier_start(Courier *courier, Errand errand, Error *error) {
    WorkingCopy copy;
    if (!working_copy_reserve(errand.settings.database, &copy, error)) {
        return false;
    }
    memcpy(errand.settings.database, copy.path, sizeof copy.path);
    JobReport *report =
        mmap(NULL, sizeof *report, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pid_t link = getpid();
    pid_t pid = report == MAP_FAILED ? -1 : fork();
    if (pid == 0) {
        be_courier(&errand, link, report);
    }
    if (pid > 0) {
        *courier = (Courier){pid, report, copy};
        return true;
    }
    error_set(error, ERROR_SYSTEM, "cannot start a process: %s", strerror(errno));
    if (report != MAP_FAILED) {
        munmap(report, sizeof *report);
    }
    working_copy_remove(&copy);
    return false;
}

static void clear_away(Courier *courier) {
    munmap(courier->report, sizeof *courier->report);
    working_copy_remove(&courier->copy);
    *courier = (Courier){0};
}

bool courier_poll(Courier *courier, JobReport *report) {
    int status = 0;
    if (!courier->pid || waitpid(courier->pid, &status, WNOHANG) == 0) {
        return false;
    }
    *report = *courier->report;
    if (status != 0) {
        *report = (JobReport){.end = JOB_BLOCKED};
        snprintf(report->text, sizeof report->text, "the process that copied it ended early (%s)",
                 WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "with an error");
    }
    clear_away(courier);
    return true;
}

void courier_kill(Courier *courier) {
    if (courier->pid) {
        kill(courier->pid, SIGKILL);
        waitpid(courier->pid, NULL, 0);
        clear_away(courier);
    }
}
