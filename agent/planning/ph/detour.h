// Detours: the poses to insert into a leg so that its curves miss what does not move.
//
// A best-first search. From each pose that it reaches it tries for the end. Whatever is in the way
// offers poses beside it and over it, which are tried for in turn.
#pragma once

#include "agent/planning/ph/chain.h"

/// Replaces `chain` with a clear one that flies the leg. Fails after fitting `work` links.
bool detour_search(const Rules *rules, int work, Random *random, Chain *chain);
