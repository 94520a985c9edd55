// A form: a message of the schema, paired with the layout of its struct.
//
// The schema says what type a field has. The layout says where and how the struct
// keeps it, and what values it may have. So one walk encodes, decodes or releases any message. To
// add a field, add a line to the schema and a line at the same place under layouts/.
#pragma once

#include "proto/codec/arena.h"
#include "proto/codec/rule.h"

#include <protobuf-c/protobuf-c.h>

typedef struct Layout Layout;

/// How a struct keeps a field.
typedef enum Storage {
    STORAGE_SINGLE,  // one value
    STORAGE_ARRAY,   // an ARRAY
    STORAGE_FIXED,   // a C array, which is always full
    STORAGE_BOUNDED, // a C array, with an int that counts the items in use
} Storage;

/// A member of a struct.
typedef struct Field {
    const char *name;     // as in the schema
    size_t offset, size;  // bytes
    Rule rule;            // for a number
    const Layout *layout; // for a message
    Storage storage;
    size_t count_offset; // bytes, of the int of a bounded array
} Field;

struct Layout {
    size_t size;         // bytes, of the struct
    const Field *fields; // in the order of their numbers in the schema
    int count;
    /// Checks the decoded fields against each other and sets what follows from them. May be NULL.
    bool (*finish)(void *value, Error *error);
    /// Releases a struct that owns more than its fields. May be NULL.
    void (*release)(void *value);
};

typedef struct Form {
    const ProtobufCMessageDescriptor *descriptor;
    const Layout *layout;
} Form;

/// Builds the protobuf message for a struct. It lives in the arena, and borrows the struct's text.
ProtobufCMessage *form_encode(Form form, const void *value, Arena *arena);

/// Fills a zeroed struct from a protobuf message. Release it afterwards, even if this fails.
bool form_decode(Form form, const ProtobufCMessage *wire, Census census, void *value, Error *error);

/// Releases what a decoded struct owns.
void form_release(Form form, void *value);
