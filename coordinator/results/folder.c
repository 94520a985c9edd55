#include "coordinator/results/folder.h"

#include "core/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define FILE_MODE 0666       // before the umask
#define FOLDER_MODE 0777     // before the umask
#define COPY_CHUNK (1 << 24) // bytes to ask the kernel to copy at once

/// One entry on its way into the folder. Its names are made before the fork, as the child of a
/// process with threads must not allocate.
typedef struct Move {
    const char *name;
    int draft;        // a descriptor, or -1
    char *source;     // the draft's path under /proc
    char *fresh;      // the new file's name until it is in place
    char *retired;    // the old file's name until it is removed
    bool has_retired; // the old file has that name
    bool has_arrived; // the new file is in place
} Move;

// The nearest of a path and its parents that exists, or that cannot be examined. The caller frees
// it.
static char *nearest_existing(const char *path)
{
    char *nearest = text_copy(path);
    struct stat status;
    while (lstat(nearest, &status) != 0 && errno == ENOENT && strcmp(nearest, ".") != 0) {
        char *parent = text_copy(dirname(nearest));
        free(nearest);
        nearest = parent;
    }
    return nearest;
}

// Whether `errno` says that a file system has no nameless files.
static bool drafts_are_unsupported(void)
{
    return errno == EOPNOTSUPP || errno == EISDIR;
}

static sigset_t block_signals(void)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    return before;
}

// Tries to create something in a folder that exists. Returns 0 or the reason.
static int probe(const char *path)
{
    int draft = open(path, O_TMPFILE | O_RDWR | O_CLOEXEC, FILE_MODE);
    if (draft >= 0)
        return close(draft);
    if (!drafts_are_unsupported())
        return errno;

    char *trial = text_format("%s/.skein-XXXXXX", path);
    sigset_t signals = block_signals();
    int reason = mkdtemp(trial) && rmdir(trial) == 0 ? 0 : errno;
    pthread_sigmask(SIG_SETMASK, &signals, NULL);
    free(trial);
    return reason;
}

static bool is_folder(const char *folder, const char *name)
{
    char *path = text_format("%s/%s", folder, name);
    struct stat status;
    bool found = lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
    free(path);
    return found;
}

bool folder_check(const char *path, const FolderEntry *entries, int count, Error *error)
{
    if (path[0] == '\0')
        return FAIL(error, "expected the name of a folder for the results");
    char *nearest = nearest_existing(path);
    int reason = probe(nearest);
    free(nearest);
    if (reason == ENOTDIR)
        return FAIL(error, "cannot write to %s: it is a file, or lies within one", path);
    if (reason != 0)
        return FAIL(error, "cannot write to %s: %s", path, strerror(reason));

    for (int i = 0; i < count; i++)
        if (is_folder(path, entries[i].name))
            return FAIL(error, "cannot write %s/%s: it is a folder", path, entries[i].name);
    return true;
}

FILE *folder_draft(const char *path)
{
    // Where the file system has no nameless files, the draft is kept in memory and copied later.
    char *nearest = nearest_existing(path);
    int draft = open(nearest, O_TMPFILE | O_RDWR | O_CLOEXEC, FILE_MODE);
    if (draft < 0 && drafts_are_unsupported())
        draft = memfd_create("skein-draft", MFD_CLOEXEC);
    free(nearest);
    return draft < 0 ? NULL : fdopen(draft, "w");
}

// From here to `commit_in_child`, functions run in the child. Each is false, with `errno` set, if
// it fails.

static bool copy_draft(int folder, const Move *move)
{
    int copy = openat(folder, move->fresh, O_WRONLY | O_CREAT | O_EXCL, FILE_MODE);
    if (copy < 0)
        return false;
    off_t offset = 0;
    ssize_t copied = 1;
    while (copied > 0)
        copied = sendfile(copy, move->draft, &offset, COPY_CHUNK);
    return copied == 0 && fdatasync(copy) == 0 && close(copy) == 0;
}

// Gives a draft a passing name. This is the step that needs room on the disk.
static bool stage(int folder, const Move *move)
{
    return move->draft < 0 ||
           linkat(AT_FDCWD, move->source, folder, move->fresh, AT_SYMLINK_FOLLOW) == 0 ||
           copy_draft(folder, move);
}

static bool retire(int folder, Move *move)
{
    // An old file that is held open is quick to remove: its blocks are freed when the child ends.
    if (openat(folder, move->name, O_PATH | O_NOFOLLOW) < 0)
        return errno == ENOENT;
    move->has_retired = renameat(folder, move->name, folder, move->retired) == 0;
    return move->has_retired;
}

static bool swap_files(int folder, Move *moves, int count)
{
    for (int i = 0; i < count; i++)
        if (!stage(folder, &moves[i]))
            return false;

    // Without the seal there is no old set, and a file that is not replaced is someone else's.
    const Move *seal = &moves[count - 1];
    for (int i = count - 1; i >= 0; i--)
        if ((moves[i].draft >= 0 || seal->has_retired) && !retire(folder, &moves[i]))
            return false;

    for (int i = 0; i < count; i++) {
        if (moves[i].draft >= 0 && renameat(folder, moves[i].fresh, folder, moves[i].name) != 0)
            return false;
        moves[i].has_arrived = moves[i].draft >= 0;
    }
    return true;
}

// Removes the old files after a swap that was done, and restores them after one that was not.
static void settle(int folder, const Move *moves, int count, bool done)
{
    for (const Move *move = moves; move < moves + count; move++) {
        if (!done)
            unlinkat(folder, move->has_arrived ? move->name : move->fresh, 0);
        if (move->has_retired && done)
            unlinkat(folder, move->retired, 0);
        else if (move->has_retired)
            renameat(folder, move->retired, folder, move->name);
    }
}

// Commits to a folder that exists. Returns 0 or the reason for failing.
static int commit_within(const char *path, Move *moves, int count)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY);
    if (folder < 0)
        return errno;

    // Two writers take turns, wherever the file system has locks.
    flock(folder, LOCK_EX);
    int reason = swap_files(folder, moves, count) ? 0 : errno;
    settle(folder, moves, count, reason == 0);
    close(folder);
    return reason;
}

// Creates the folders of a path from `length` on, and commits. On failure it removes those that it
// created. Returns 0 or the reason.
static int commit_below(char *path, size_t length, Move *moves, int count)
{
    if (path[length] == '\0')
        return commit_within(path, moves, count);
    length += 1 + strcspn(path + length + 1, "/");
    char after = path[length];
    path[length] = '\0';
    bool created = mkdir(path, FOLDER_MODE) == 0;
    if (!created && errno != EEXIST)
        return errno;

    path[length] = after;
    int reason = commit_below(path, length, moves, count);
    path[length] = '\0';
    if (reason != 0 && created)
        rmdir(path);
    return reason;
}

// Returns 0 or the reason for failing. It comes through a pipe, because a caller that reaps or
// ignores its children would take the exit status.
static int commit_in_child(char *path, Move *moves, int count)
{
    int channel[2];
    if (pipe2(channel, O_CLOEXEC) != 0)
        return errno;
    sigset_t signals = block_signals();
    pid_t child = fork();
    if (child == 0) {
        setsid();
        int reason = commit_below(path, 0, moves, count);
        _exit(write(channel[1], &reason, sizeof reason) < 0);
    }

    int reason = errno;
    close(channel[1]);
    if (child > 0) {
        if (read(channel[0], &reason, sizeof reason) != sizeof reason)
            reason = EINTR;
        waitpid(child, NULL, 0);
    }
    close(channel[0]);
    pthread_sigmask(SIG_SETMASK, &signals, NULL);
    return reason;
}

static Move move_of(const FolderEntry *entry)
{
    int draft = entry->draft ? fileno(entry->draft) : -1;
    return (Move){
        .name = entry->name,
        .draft = draft,
        .source = text_format("/proc/self/fd/%d", draft),
        .fresh = text_format(".%s.%d.new", entry->name, getpid()),
        .retired = text_format(".%s.%d.old", entry->name, getpid()),
    };
}

bool folder_commit(const char *path, const FolderEntry *entries, int count, Error *error)
{
    // A draft is on the disk before it has a name, so that a power cut cannot leave it hollow.
    for (const FolderEntry *entry = entries; entry < entries + count; entry++)
        if (entry->draft && (fflush(entry->draft) != 0 || ferror(entry->draft) ||
                             fdatasync(fileno(entry->draft)) != 0))
            return FAIL(error, "cannot write %s/%s: %s", path, entry->name, strerror(errno));

    Move *moves = memory_allocate((size_t)count, sizeof *moves);
    for (int i = 0; i < count; i++)
        moves[i] = move_of(&entries[i]);
    char *folder = text_copy(path);
    int reason = commit_in_child(folder, moves, count);

    free(folder);
    for (int i = 0; i < count; i++) {
        free(moves[i].source);
        free(moves[i].fresh);
        free(moves[i].retired);
    }
    free(moves);
    return reason == 0 || FAIL(error, "cannot write to %s: %s", path, strerror(reason));
}
