// Polishing: small random changes to a chain, each kept if it is cheaper, flyable and clear.
#pragma once

#include "agent/planning/ph/chain.h"

/// Lowers the cost of a clear chain by tuning its links, and by moving or removing inserted poses.
void polish_chain(const Rules *rules, Chain *chain, Random *random);

/// Changes a clear chain in the same ways, trying `changes` of them, to bring it to a length with
/// little bending. It keeps its number of links. Says whether it has that length.
bool polish_to_length(const Rules *rules, Chain *chain, double length, int changes, Random *random);
