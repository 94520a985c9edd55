// The ledger, the claim and the picture, built from their real sources for a miniature sky, with
// any one of the protocol's rules switched off.
//
// The sky has a few cells, and time a few slots, of which the last goes on for ever. A course is a
// bit for the cell that is taken in each slot. It rides in a trajectory's `hold_time`, so that
// there is no geometry to compute and none to allocate.
#pragma once

#include "agent/claim.h"
#include "agent/picture.h"
#include "coordinator/mission/ledger.h"
#include "core/verify/separation.h"

#define CELLS 5
#define SLOTS 10
#define ALL_SLOTS ((UINT64_C(1) << (CELLS * SLOTS)) - 1)

typedef uint64_t Course;

/// The bits of a slot and all that follow it.
static inline Course course_from(int slot)
{
    return ALL_SLOTS & ~((UINT64_C(1) << (CELLS * slot)) - 1);
}

/// The course that goes to a cell at a slot, and stays there.
static inline Course course_turned(Course course, int slot, int cell)
{
    Course staying = (ALL_SLOTS / ((1U << CELLS) - 1)) << cell;
    return (course & ~course_from(slot)) | (staying & course_from(slot));
}

static inline Course course_of(const Trajectory *trajectory)
{
    return (Course)(int64_t)trajectory->hold_time;
}

static inline Trajectory trajectory_of(Course course)
{
    return (Trajectory){.hold_time = (double)(int64_t)course};
}

// What stands in for the geometry in the real sources.
#define reservation_make(owner, number, radius, way)                                               \
    ((Reservation){owner, number, radius, .trajectory = *(way)})
#define reservations_conflict(a, b, rule, since)                                                   \
    (course_of(&(a)->trajectory) & course_of(&(b)->trajectory) & course_from((int)(since))         \
         ? (since)                                                                                 \
         : INFINITY)

static int waived = -1; // the rule that is switched off, if any
#define KEEPS(rule) (waived != (rule))

// NOLINTBEGIN(bugprone-suspicious-include)
#include "agent/claim.c"
#include "agent/picture.c"
#include "coordinator/mission/ledger.c"
// NOLINTEND(bugprone-suspicious-include)
