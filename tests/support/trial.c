#include "tests/support/trial.h"

#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#define FILE_MODE 0600
#define OPEN_FOLDERS 8 // at once, while removing a tree

Trial trial_open(const char *scenario)
{
    Trial trial = {.output_path = "stdout", .errors_path = "stderr"};
    draft_write(&trial.draft, SCENARIO, scenario);
    ck_assert_int_eq(chdir(trial.draft.folder), 0);
    return trial;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

void trial_close(Trial *trial)
{
    ck_assert_int_eq(chdir("/"), 0);
    ck_assert_int_eq(nftw(trial->draft.folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS),
                     0);
    draft_remove(&trial->draft);
    ARRAY_EACH (char *, text, &trial->texts)
        free(*text);
    ARRAY_FREE(&trial->texts);
    ARRAY_EACH (json_t *, document, &trial->documents)
        json_decref(*document);
    ARRAY_FREE(&trial->documents);
}

pid_t trial_start(const Trial *trial, const char *const *arguments)
{
    ARRAY(const char *) line = {0};
    ARRAY_PUSH(&line, SKEIN_BIN_DIR "/skein");
    for (int i = 0; ARRAY_LAST(&line); i++)
        ARRAY_PUSH(&line, arguments[i]);

    int flags = O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, trial->output_path, flags, FILE_MODE);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, trial->errors_path, flags, FILE_MODE);

    // A test that runs in a shell's background would pass on an ignored SIGINT.
    sigset_t signals;
    sigfillset(&signals);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

    pid_t process = 0;
    char *const *words = (char *const *)line.items;
    ck_assert_int_eq(posix_spawn(&process, words[0], &actions, &attributes, words, environ), 0);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    ARRAY_FREE(&line);
    return process;
}

int trial_wait(pid_t process)
{
    int status = 0;
    ck_assert_int_eq(waitpid(process, &status, 0), process);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

void trial_expect(Trial *trial, int status, const char *const *arguments)
{
    int found = trial_wait(trial_start(trial, arguments));
    trial->output = trial_read(trial, trial->output_path);
    trial->errors = trial_read(trial, trial->errors_path);

    // A sanitizer's exit status is also 1.
    bool sound = !strstr(trial->errors, "Sanitizer") && !strstr(trial->errors, "runtime error");
    ck_assert_msg(found == status && sound, "skein %s gave %d, expected %d:\n%.1500s%.1500s",
                  arguments[0], found, status, trial->output, trial->errors);
}

char *trial_keep(Trial *trial, char *text)
{
    ARRAY_PUSH(&trial->texts, text);
    return text;
}

const char *trial_read(Trial *trial, const char *path)
{
    FILE *file = fopen(path, "re");
    ck_assert_msg(file != NULL, "cannot read %s", path);
    char *text = NULL;
    size_t capacity = 0;
    ssize_t length = getdelim(&text, &capacity, '\0', file);
    fclose(file);
    trial_keep(trial, text);
    return length > 0 ? text : "";
}

bool trial_files_match(Trial *trial, const char *first, const char *second)
{
    return strcmp(trial_read(trial, first), trial_read(trial, second)) == 0;
}

json_t *trial_parse(Trial *trial, const char *text)
{
    json_error_t error;
    json_t *document = json_loads(text, 0, &error);
    ck_assert_msg(document != NULL, "%s, in: %.200s", error.text, text);
    ARRAY_PUSH(&trial->documents, document);
    return document;
}

json_t *trial_load(Trial *trial, const char *path)
{
    return trial_parse(trial, trial_read(trial, path));
}

double field_number(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    ck_assert_msg(json_is_number(value), "%s is no number", key);
    return json_number_value(value);
}

const char *field_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    ck_assert_msg(text != NULL, "%s is no string", key);
    return text;
}

json_t *field_item(const json_t *object, const char *list, const char *key, const char *value)
{
    const json_t *items = json_object_get(object, list);
    size_t i = 0;
    while (i < json_array_size(items) &&
           strcmp(field_text(json_array_get(items, i), key), value) != 0)
        i++;
    ck_assert_msg(i < json_array_size(items), "%s has no item whose %s is %s", list, key, value);
    return json_array_get(items, i);
}
