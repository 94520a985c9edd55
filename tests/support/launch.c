#include "tests/support/launch.h"

#include <netinet/in.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#define NAP 20000 // us between looks at a log

int launch_free_port(int type)
{
    struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, type, 0);
    ck_assert(probe >= 0 && bind(probe, (void *)&address, size) == 0 &&
              getsockname(probe, (void *)&address, &size) == 0);
    close(probe);
    return ntohs(address.sin_port);
}

pid_t launch_program(Trial *trial, const char *log, char *command)
{
    draft_write(&trial->draft, log, "");
    char *line =
        text_format("exec '%s'/%s >%s 2>&1", SKEIN_BIN_DIR, trial_keep(trial, command), log);
    pid_t process = fork();
    if (process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execl("/bin/sh", "sh", "-c", line, NULL);
        _exit(EXIT_FAILURE);
    }
    free(line);
    return process;
}

void launch_await(Trial *trial, const char *log, const char *text)
{
    while (!strstr(trial_read(trial, log), text))
        usleep(NAP);
}
