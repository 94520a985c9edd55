// A mooring: the hub's end of one process's line.
//
// A real vehicle's process may start again while the fleet waits for the launch. It is then told
// again all that it was told, and must answer as it did: its planning is deterministic.
#pragma once

#include "proto/link/line.h"

/// A message and who sent it.
typedef struct Letter {
    Address sender;
    Message message;
    uint64_t
        session; // names the life of the sender; a restart of the coordinator does not change it
    uint64_t number; // above 0, rising within that life, and the same if the letter comes again
} Letter;

/// Where the briefings come from.
typedef struct Briefer {
    void *context;
    /// The first message that a process is to have. It borrows what it points to.
    Message (*brief)(void *context, Address address);
} Briefer;

typedef struct Mooring {
    Board board;
    Address address;
    Briefer briefer;
    Channel channel;
    uint64_t cursor; // in the lane from the process
    Spool inbox;   // messages that have come and have not been handed over, each after its session
                   // and number
    Spool told;    // before the launch, all that a remote process has been sent
    Spool answers; // likewise, all that it has sent
    size_t repeated; // bytes of those that its present life has sent too
    bool diverged;   // it has answered otherwise than in an earlier life
    Error complaint; // the first thing dropped since this was cleared, or empty
} Mooring;

/// Makes the end for the process at `address`.
Mooring mooring_make(Board board, Address address, Briefer briefer);

/// Releases what a mooring owns.
void mooring_free(Mooring *link);

/// Whether its process is on another computer.
bool mooring_is_remote(const Mooring *link);

/// Whether a process is there to talk to, or may come.
bool mooring_is_live(const Mooring *link);

/// Queues an encoded message. With no session, or if the backlog overflows, it is lost, and the
/// process will know.
void mooring_send(Mooring *link, const Bytes *message);

/// Queues the launch, and forgets what was kept for a restart before it.
void mooring_launch(Mooring *link);

/// Reads the packets that have come, briefs a process that is new, and fills the inbox.
void mooring_collect(Mooring *link);

/// Takes the next message from the inbox, and is false if there is none. One that does not decode
/// is dropped, with a complaint.
bool mooring_take(Mooring *link, Letter *letter);

/// Sends the packets that are due, which acknowledge all that has been collected. Returns whether
/// there were any.
bool mooring_flush(Mooring *link);
