// The choice: which of the fuser's tracks is the subject.
//
// At first it is the one that best fits the cue. From then on it is the same track. If that breaks
// off, it is the nearest to where the subject should be, of those not known to be something else.
#pragma once

#include "core/fleet/watch.h"
#include "perception/fusion/fuser.h"

/// Something that has been seen beside the subject, and so is not it.
typedef struct Bystander {
    Estimate estimate; // the latest that was fresh
    double time;       // s, of that estimate
} Bystander;

/// An unbroken run of sightings on one track.
typedef struct Run {
    int track;   // the fuser's number for it
    int count;   // of sightings
    double seen; // s, of the latest
    double gap;  // s before that one, up to a limit
} Run;

/// Zeroed, it has chosen nothing.
typedef struct Choice {
    Subject subject; // as of its last sighting
    int track;       // the fuser's track that it is, or 0
    double misfit;   // m from the cue, of that track
    double settled;  // s, until which a track that fits the cue clearly better takes its place
    Run run;         // of the track that is, or may be, the subject
    ARRAY(Bystander) bystanders;
} Choice;

/// Takes up the team's estimate, if that is fresher. One that is not `leading` does so too if the
/// team follows something else.
void choice_heed(Choice *choice, const Subject *team, bool leading);

/// Chooses among the tracks at time `now`. `looked` is the seconds since a camera first framed the
/// cue: the longer nothing is seen there, the further off a track may be.
void choice_update(Choice *choice, const WatchTask *task, const EstimateArray *tracks, double now,
                   double looked);

/// Releases what a choice owns.
void choice_free(Choice *choice);
