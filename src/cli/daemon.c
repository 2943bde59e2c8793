/* haulplan daemon, and the hidden command that its workers run. */
#include "cli/command.h"

#include "haulplan/daemon/daemon.h"
#include "haulplan/daemon/worker_process.h"

static ExitStatus run_daemon(const Invocation *call) {
    bool once = option_given(call, "once");
    return daemon_run(call->source, &call->settings, once) ? EXIT_OK : EXIT_ERROR;
}

const Command daemon_command = {
    .name = "daemon",
    .summary = "watch the database and plan each batch that is ready",
    .usage = "[--once]",
    .details = "Runs in the foreground, and logs to the journal or to standard error. SIGHUP\n"
               "reloads the configuration. SIGTERM or Ctrl-C puts unfinished batches back in the\n"
               "queue and exits.",
    .options = (const Option[]){{"once", NULL, "exit when no batch is due"}, {0}},
    .examples = "haulplan daemon\n"
                "haulplan daemon --once --db plans.db",
    .run = run_daemon,
};

static ExitStatus run_worker(const Invocation *call) {
    if (!daemon_work()) {
        command_note("only the daemon runs '%s'", call->command->name);
        return EXIT_USAGE;
    }
    return EXIT_OK;
}

const Command worker_command = {
    .name = DAEMON_WORKER_COMMAND,
    .run = run_worker,
};
