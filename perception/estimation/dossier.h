// A dossier: what is known of one obstacle's extent, in a fixed amount of room.
#pragma once

#include "perception/estimation/fix.h"

#define DOSSIER_MARKS 32
#define DOSSIER_BOUNDS 48 // one for each sector of the compass that a bound may face

/// Zeroed, it knows nothing.
typedef struct Dossier {
    int count;                    // of marks
    Mark marks[DOSSIER_MARKS];    // the best ranged first, and then the rest from the newest
    Bound bounds[DOSSIER_BOUNDS]; // the tightest in each sector
    Mark ends[2];                 // over the top and under the base; none if its `limit` is 0
    double reached[2]; // m: the least that the top can be, and minus the most that the base can

} Dossier;

/// What one look shows, with the ranges of a fix on it.
Dossier dossier_of_look(const Look *look, const Fix *fix);

/// Adds other evidence of the same obstacle.
void dossier_merge(Dossier *dossier, const Dossier *other);

/// Whether two lots may be of one obstacle: the bounds of each leave room for the other's marks.
bool dossier_agrees(const Dossier *a, const Dossier *b);
