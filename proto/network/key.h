// Keys: the Curve25519 keys by which the two ends of a connection know each other.
#pragma once

#include "core/base/error.h"

#include <stdint.h>

#define KEY_SIZE 32               // bytes
#define KEY_DIGITS (2 * KEY_SIZE) // as text, in hexadecimal

typedef struct Key {
    uint8_t bytes[KEY_SIZE];
} Key;

typedef struct KeyText {
    char digits[KEY_DIGITS + 1];
} KeyText;

/// Fills memory from the system's source of randomness.
void key_randomize(void *memory, unsigned size);

/// The public key that goes with a secret one.
Key key_public(const Key *secret);

/// The key in hexadecimal.
KeyText key_text(const Key *key);

/// Reads a key in hexadecimal. The error does not repeat the text, which might be a secret.
bool key_parse(const char *text, Key *key, Error *error);

/// Writes a secret key to a new file that only its owner can read. It never replaces a file. A
/// `bare` key, as MAVLink's is, has no label before its digits.
bool key_save(const char *path, const Key *secret, bool bare, Error *error);

/// Reads a labelled secret key. Fails if anyone but its owner has access to the file.
bool key_load(const char *path, Key *secret, Error *error);
