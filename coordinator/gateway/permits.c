#include "coordinator/gateway/permits.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define BLANKS " \t\r\n"

const char *privilege_name(Privilege privilege)
{
    static const char *const NAMES[PRIVILEGE_COUNT] = {"vehicle", "operator", "observer"};
    return NAMES[privilege];
}

int permits_find(const PermitArray *permits, const Key *key)
{
    for (int i = 0; i < permits->count; i++)
        if (memcmp(&permits->items[i].key, key, sizeof *key) == 0)
            return i;
    return -1;
}

/// Cuts the first word off a text.
static char *take_word(char **text)
{
    char *word = *text + strspn(*text, BLANKS);
    char *end = word + strcspn(word, BLANKS);
    *text = end + strspn(end, BLANKS);
    *end = '\0';
    return word;
}

static bool read_line(char *text, int line, PermitArray *permits, Error *error)
{
    const char *key = take_word(&text), *role = take_word(&text);
    if (*key == '\0' || *key == '#')
        return true;
    Permit permit = {.line = line};
    if (!key_parse(key, &permit.key, error))
        return false;
    int twin = permits_find(permits, &permit.key);
    if (twin >= 0)
        return FAIL(error, "this key is also on line %d, and a key has one role",
                    permits->items[twin].line);

    while (permit.privilege < PRIVILEGE_COUNT &&
           strcmp(role, privilege_name(permit.privilege)) != 0)
        permit.privilege++;
    if (permit.privilege == PRIVILEGE_COUNT)
        return FAIL(error, "expected vehicle, operator or observer after the key, not \"%s\"",
                    role);

    // The name is the rest of the line, as an id may have spaces in it.
    int length = (int)strlen(text);
    while (length > 0 && strchr(BLANKS, text[length - 1]))
        length--;
    if (length == 0)
        return FAIL(error, "expected %s after \"%s\"",
                    permit.privilege == PRIVILEGE_VEHICLE ? "an id" : "a name", role);
    permit.name = text_format("%.*s", length, text);
    ARRAY_PUSH(permits, permit);
    return true;
}

static bool read_file(FILE *file, const char *path, PermitArray *permits, Error *error)
{
    struct stat status;
    if (fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode))
        return FAIL(error, "%s: expected a file that lists keys", path);
    if (status.st_mode & S_IWOTH)
        return FAIL(error, "%s: anyone can add a key to this list; run chmod o-w on it", path);

    char *text = NULL;
    size_t size = 0;
    bool valid = true;
    for (int line = 1; valid && getline(&text, &size, file) >= 0; line++)
        valid = read_line(text, line, permits, error) || FAIL_WITHIN(error, "%s:%d", path, line);
    free(text);
    return valid && (permits->count > 0 || FAIL(error, "%s: the list has no keys", path));
}

bool permits_load(const char *path, PermitArray *permits, Error *error)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    bool loaded = read_file(file, path, permits, error);
    fclose(file);
    return loaded;
}

void permits_free(PermitArray *permits)
{
    ARRAY_EACH (Permit, permit, permits)
        free(permit->name);
    ARRAY_FREE(permits);
}
