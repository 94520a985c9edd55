// Enclosures: a proof that no path at all joins two points.
//
// The edges of the obstacles that block every altitude, and of the boundary, are fences. Two fences
// are linked if nothing can pass between them. A ring of linked fences that goes round one of the
// points and not the other keeps them apart. Rings are found by merging sets, narrowest link first,
// so the link that closes a ring is its widest gap.
#pragma once

#include "core/base/error.h"
#include "core/verify/clearance.h"

/// Returns false, and says what is in the way, if it is certain that there is no way between two
/// clear points. A roof is not seen as a part of an enclosure.
bool enclosure_allows(const Space *space, Vec2 from, Vec2 to, Error *error);

/// Returns false if it is certain that there is no way of at most `longest` metres between them.
bool enclosure_allows_within(const Space *space, Vec2 from, Vec2 to, double longest);
