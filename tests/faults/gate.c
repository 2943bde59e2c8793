/* Makes a solve last for as long as a test likes, whatever the solver's speed, at no cost in CPU.
 *
 * A worker sets an alarm just before it solves. There, the batch's reference decides what happens:
 *   held...   it waits, deaf to SIGTERM, until the file $FAULT_FOLDER/open exists
 *   crash...  it dies
 *   hang...   it waits for the alarm, which is brought forward */
#include "worker_job.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { GATE_POLL_US = 10000 };

static const char *reference;

__attribute__((constructor)) static void find_batch(void) { reference = worker_batch_reference(); }

static void wait_at_gate(void) {
    char path[4096];
    snprintf(path, sizeof path, "%s/open", getenv("FAULT_FOLDER"));
    while (access(path, F_OK) != 0) {
        usleep(GATE_POLL_US);
    }
}

unsigned alarm(unsigned seconds) {
    if (seconds > 0 && starts_with(reference, "held")) {
        wait_at_gate();
    } else if (seconds > 0 && starts_with(reference, "crash")) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        signal(SIGABRT, SIG_DFL);
        abort();
    } else if (seconds > 0 && starts_with(reference, "hang")) {
        ualarm(GATE_POLL_US, 0);
        wait_at_gate();
    }
    return 0;
}

/* As under the unit's system call filter, for every user but root. */
int fchown(int fd, uid_t owner, gid_t group) {
    errno = EPERM;
    return geteuid() == 0 ? (int)syscall(SYS_fchown, fd, owner, group) : -1;
}
