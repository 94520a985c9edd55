// The outbox: an agent's reports on its task, kept until the coordinator is known to have had them.
#pragma once

#include "proto/port.h"

/// Zeroed, nothing has been reported.
typedef struct Outbox {
    ReportArray reports; // those after `heard`, in order
    int heard;           // the number of the last that the coordinator has had
    int sent;            // the number of the last that has been sent
} Outbox;

/// Numbers a report, and takes over its text.
void outbox_add(Outbox *outbox, Report report);

/// Whether there is something to send.
bool outbox_is_due(const Outbox *outbox);

/// Sends what has not been sent.
bool outbox_send(Outbox *outbox, Port *port, Error *error);

/// Takes a task that allows for the reports up to number `heard`. It forgets those, and crosses off
/// the targets that the later ones have dealt with.
void outbox_settle(Outbox *outbox, int heard, Task *task);

/// Releases what an outbox owns.
void outbox_free(Outbox *outbox);
