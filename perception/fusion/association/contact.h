// A contact: one object that has a position. Once confirmed, it is reported as a track.
#pragma once

#include "perception/fusion/association/spoor.h"
#include "perception/fusion/filter/imm.h"

#define MOST_ASPECTS 16
#define STALE_ASPECT 2.0 // s unseen, after which a sensor no longer counts

/// How one sensor has been seeing a contact.
typedef struct Aspect {
    Bearing last, before; // the two newest bearings used
    int count;            // how many of those there are
    double drifting;      // the part of its variance that drifts
    Vec3 across;          // the first axis of its drifting error
    int drift;            // the first of that error's two states, or 0
    double faded;         // s, the time that those states are of
    double detection;     // the probability that its next scan shows the contact
    double judged;        // s, when it last saw or missed it
} Aspect;

typedef struct Contact {
    int number;     // of its track; 0 until it is reported
    bool confirmed; // it is surely an object
    Ranging ranging;
    double score;    // the log of the likelihood of an object over that of clutter, at `seen`
    double seen;     // s, the time of the newest bearing used
    double refusals; // the part of its newest labelled bearings that did not fit
    int aspect_count;
    Aspect aspects[MOST_ASPECTS];
    History history;
    Imm imm; // last, and large
} Contact;

typedef ARRAY(Contact) ContactArray;

/// Starts the filter afresh. The number, the history and the score stay.
void contact_restart(Contact *contact, const Triangulation *start, Ranging ranging);

/// Copies what is in use.
void contact_copy(Contact *copy, const Contact *contact);

/// Carries the contact to the time of a bearing, and says how that sensor's bearings are to be
/// weighed. `white` is from `temper_white`.
Observation contact_expect(Contact *contact, const Setting *setting, const Bearing *bearing,
                           double white);

/// The log of the likelihood that an observation is of the contact, over that of its being clutter
/// and the contact missed. Minus infinity outside the gate.
double contact_gain(const Contact *contact, const Observation *observation, double clutter);

/// Uses an observation, unless it does not fit, and tells the sensor's temper of it.
void contact_update(Contact *contact, const Observation *observation, Temper *temper);

/// Notes a scan that did not show the contact.
void contact_miss(Contact *contact, int sensor, double time);

/// Confirms a contact outright, as a label does.
void contact_trust(Contact *contact);

/// Whether it has a bearing from this scan.
bool contact_was_seen(const Contact *contact, int sensor, double time);

/// Whether one scan has lately shown both, so that they are two objects.
bool contacts_seen_together(const Contact *a, const Contact *b);

/// Whether its range is so doubtful that a new triangulation is better than the filter.
bool contact_is_vague(const Contact *contact);

/// Whether a triangulation supposes less than the filter, or is much tighter.
bool contact_is_outdone(const Contact *contact, const Triangulation *rival, Ranging ranging);

/// Whether it has ended by `time`.
bool contact_is_lost(const Contact *contact, double time);
