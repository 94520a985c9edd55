// A schedule: one short life of three agents and a coordinator. Chance decides who acts next, which
// messages are lost, held up, repeated or overtaken, who is cut off, and who dies at which point.
#pragma once

#include "coordinator/journal/digest.h"
#include "referee.h"

#define STEPS 60        // in a schedule
#define MOST_PACKETS 24 // of each sort on their way; one more pushes another out
#define MOST_RECAPS 16  // in a schedule; any more are lost
#define DICE 64         // sides; every chance is so many of these

_Static_assert(STEPS + 1 < MOST_SERIALS, "a step uses up at most one serial");

/// A message on its way, in few bytes.
typedef struct Packet {
    MessageKind kind;
    int vehicle; // whose agent sent it, or is to get it
    int serial;
    int number; // a bulletin's version, a proposal's basis, a greeting's last serial, a recap's
                // index
    int detail; // the vehicle that a bulletin is about, or the slot of a proposal's switch
    bool flag;  // it is an emergency, is accepted, or has been switched to
    Course course;
} Packet;

typedef struct Pouch {
    Packet packets[MOST_PACKETS];
    int count;
} Pouch;

typedef struct Party {
    Claim claim;
    Picture picture;
    int proposed; // the highest serial in its note. The note's plan is the one in its dossier
    bool cut_off;
} Party;

/// What can happen in a schedule.
typedef enum Occasion {
    SWITCHES,
    REFUSALS,
    EMERGENCIES,
    LOSSES,
    REPEATS,
    PARTITIONS,
    GAPS,
    AGENT_DEATHS,
    COORDINATOR_DEATHS,
    OCCASION_COUNT,
} Occasion;

/// Zeroed, it is ready for a first run. It keeps its memory from one to the next.
typedef struct Schedule {
    uint64_t dice;   // the state of the generator
    uint64_t trace;  // a digest of all that has been done, in order
    int loss, death; // chances
    int now;         // slot
    bool contested;  // two vehicles have had proposals pending at once
    Party parties[FLEET];
    Ledger ledger, journal;
    Standing standings[2][FLEET]; // of those two
    MailArray mail;
    Pouch controls, bulletins;
    Recap recaps[MOST_RECAPS];
    int recap_count;
    Referee referee;
    long tally[OCCASION_COUNT]; // over all runs
} Schedule;

// SplitMix64 (Steele, Lea and Flood, 2014), which costs nothing to seed.
static inline int roll(Schedule *schedule, int sides)
{
    uint64_t bits = schedule->dice += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return (int)((bits >> 32U) * (uint64_t)sides >> 32U);
}

static inline bool happens(Schedule *schedule, int chance, Occasion occasion)
{
    bool happened = roll(schedule, DICE) < chance;
    schedule->tally[occasion] += happened;
    return happened;
}

static inline void note(Schedule *schedule, int what, int vehicle, int serial)
{
    schedule->trace =
        digest_word(schedule->trace, (uint64_t)((serial * DICE + what) * FLEET + vehicle));
}

static inline void transmit(Schedule *schedule, Packet packet)
{
    if (happens(schedule, schedule->loss, LOSSES))
        return;
    bool bulletin = packet.kind == MESSAGE_RESERVED || packet.kind == MESSAGE_RELEASED;
    Pouch *pouch = bulletin ? &schedule->bulletins : &schedule->controls;
    pouch->packets[pouch->count < MOST_PACKETS ? pouch->count++ : roll(schedule, MOST_PACKETS)] =
        packet;
}

static inline Flown flown_of(int serial, Course course)
{
    return (Flown){serial, .plan.trajectory = trajectory_of(course)};
}
