// A digest: perception's reports while the link is down. Each is all that is known of one thing, so
// only the latest on each is kept.
#pragma once

#include "proto/message.h"

/// Zeroed, it is empty.
typedef struct Digest {
    TrackReportArray tracks;
    IntruderArray intruders;
    SubjectArray subjects;
} Digest;

/// Takes a copy of a message in, and is false if it is not such a report.
bool digest_add(Digest *digest, const Message *message);

/// Removes some of it as a message, which borrows from it. False if it is empty.
bool digest_take(Digest *digest, Message *message);

/// Whether it has nothing.
bool digest_is_empty(const Digest *digest);

/// Releases what a digest owns.
void digest_free(Digest *digest);
