#include "coordinator/process/scratch.h"

#include "core/base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/// The janitor's whole life. It starts with every signal blocked.
static _Noreturn void sweep(const char *path, const int leash[2])
{
    setsid();
    close(leash[1]);
    for (char nothing; read(leash[0], &nothing, 1) > 0;)
        continue;
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    _exit(rmdir(path) != 0);
}

bool scratch_open(Scratch *scratch, Error *error)
{
    // No signal may come between the folder and its janitor.
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);

    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    char *path = text_format("%s/skein-XXXXXX", parent);
    int leash[2] = {-1, -1};
    bool made = mkdtemp(path) != NULL;
    pid_t janitor = made && pipe2(leash, O_CLOEXEC) == 0 ? fork() : -1;
    if (janitor == 0)
        sweep(path, leash);

    if (janitor > 0) {
        *scratch = (Scratch){path, janitor, leash[1]};
    } else {
        error_format(error, "cannot make a temporary folder in %s: %s", parent, strerror(errno));
        if (made)
            rmdir(path);
        if (leash[1] >= 0)
            close(leash[1]);
        free(path);
    }
    if (leash[0] >= 0)
        close(leash[0]);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return janitor > 0;
}

void scratch_close(Scratch *scratch)
{
    if (!scratch->path)
        return;
    close(scratch->leash);
    while (waitpid(scratch->janitor, NULL, 0) < 0 && errno == EINTR)
        continue;
    free(scratch->path);
    *scratch = (Scratch){0};
}
