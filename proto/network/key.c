#include "proto/network/key.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// The label keeps a secret key from being taken for a public one, or for MAVLink's.
#define LABEL "skein-secret-key "

void key_randomize(void *memory, unsigned size)
{
    randombytes_buf(memory, size);
}

Key key_public(const Key *secret)
{
    Key key;
    crypto_scalarmult_base(key.bytes, secret->bytes);
    return key;
}

KeyText key_text(const Key *key)
{
    KeyText text;
    sodium_bin2hex(text.digits, sizeof text.digits, key->bytes, KEY_SIZE);
    return text;
}

bool key_parse(const char *text, Key *key, Error *error)
{
    return (strlen(text) == KEY_DIGITS &&
            sodium_hex2bin(key->bytes, KEY_SIZE, text, KEY_DIGITS, NULL, NULL, NULL) == 0) ||
           FAIL(error, "expected a key of %d hexadecimal digits, as skein keygen prints",
                KEY_DIGITS);
}

bool key_save(const char *path, const Key *secret, bool bare, Error *error)
{
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0)
        return errno == EEXIST ? FAIL(error, "%s exists, and a key never replaces a file", path)
                               : FAIL(error, "cannot create %s: %s", path, strerror(errno));
    bool saved = (dprintf(file, "%s%s\n", bare ? "" : LABEL, key_text(secret).digits) > 0 &&
                  fsync(file) == 0) ||
                 FAIL(error, "cannot write %s: %s", path, strerror(errno));
    close(file);
    if (!saved)
        unlink(path);
    return saved;
}

static bool read_secret(int file, const char *path, Key *secret, Error *error)
{
    struct stat status;
    char text[sizeof LABEL + KEY_DIGITS + 2] = {0};
    if (fstat(file, &status) != 0 || read(file, text, sizeof text - 1) < 0)
        return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    if (status.st_mode & (S_IRWXG | S_IRWXO))
        return FAIL(error, "%s: others have access to this secret key; run chmod 600 on it", path);

    text[strcspn(text, "\r\n")] = '\0';
    bool parsed =
        strncmp(text, LABEL, strlen(LABEL)) == 0 && key_parse(text + strlen(LABEL), secret, NULL);
    sodium_memzero(text, sizeof text);
    return parsed || FAIL(error, "%s:1: expected a secret key, as skein keygen writes", path);
}

bool key_load(const char *path, Key *secret, Error *error)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    bool loaded = read_secret(file, path, secret, error);
    close(file);
    return loaded;
}
