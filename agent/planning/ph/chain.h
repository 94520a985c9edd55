// A chain: links end to end, which meet at inserted poses with no kink.
#pragma once

#include "agent/planning/ph/link.h"

typedef ARRAY(Link) Chain;

/// The length in metres.
double chain_length(const Chain *chain);

/// The sum of the links' costs, in metres.
double chain_cost(const Chain *chain);

/// Replaces `path` with the links' segments.
void chain_path(const Chain *chain, Path *path);

/// Replaces `removed` links, from the one at `index` on, with `count` others.
void chain_splice(Chain *chain, int index, int removed, const Link *links, int count);

/// The outcome of trying to join two poses.
typedef struct Joint {
    bool clear;    // there is a chain, and it is clear
    Breach breach; // what was in the way of the last that was tried, if anything
    Vec3 place;    // m, where
    int work;      // links that were fitted
} Joint;

/// Replaces `chain` with a clear one between two poses. It is one link, unless that cannot be
/// flown, is blocked or goes far out of its way: then it has poses inserted round each turn.
Joint chain_join(const Rules *rules, Pose from, Pose to, Chain *chain);

/// Gives a clear chain a length, and keeps it clear, by changing the tangents of the link at
/// `index`. Leaves the chain as it was if that fails.
bool chain_set_length(const Rules *rules, Chain *chain, int index, double length);
