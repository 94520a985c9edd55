// Permits: the list of the keys that the gateway admits, and what each may do. A line is one of
//
//     KEY vehicle ID
//     KEY operator NAME
//     KEY observer NAME
#pragma once

#include "core/base/memory.h"
#include "proto/network/key.h"

typedef enum Privilege {
    PRIVILEGE_VEHICLE,  // speaks for one vehicle, and does nothing else
    PRIVILEGE_OPERATOR, // asks and orders
    PRIVILEGE_OBSERVER, // only asks
    PRIVILEGE_COUNT,
} Privilege;

typedef struct Permit {
    Key key; // public
    Privilege privilege;
    char *name; // a vehicle's id, or a person's name for the log
    int line;   // of the file
} Permit;

typedef ARRAY(Permit) PermitArray;

/// The word for a privilege in the file.
const char *privilege_name(Privilege privilege);

/// Reads the list, and refuses one that others can write. Release it even if this fails.
bool permits_load(const char *path, PermitArray *permits, Error *error);

/// The index of a key's permit, or -1.
int permits_find(const PermitArray *permits, const Key *key);

/// Releases permits and their array.
void permits_free(PermitArray *permits);
