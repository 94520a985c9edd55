// The census: everything that the bearings so far have shown. A copy of it is a checkpoint.
#pragma once

#include "perception/fusion/association/contact.h"
#include "perception/fusion/association/matching.h"

typedef struct Census {
    Setting setting;
    double time;           // s, of the newest bearing
    double reviewed;       // s, when contacts were last started, merged and dropped
    ARRAY(Temper) tempers; // by sensor
    SpoorArray spoors;
    ContactArray contacts;
} Census;

/// A contact that a scan may show.
typedef struct Prospect {
    Contact *contact;
    Observation observation;
    Vec3 direction; // unit, in which it is expected
    double reach;   // the cosine of an angle that holds its gate
} Prospect;

/// Working space. Zeroed, it is ready.
typedef struct Scanner {
    Matching matching;
    ARRAY(Prospect) prospects;
    ARRAY(const Bearing *) left; // the bearings of a scan that no contact took
    IntArray spoors;             // the indices of those of the scan's sensor
    int cursor;                  // the contact that last had a labelled bearing
} Scanner;

/// A census that has seen nothing.
Census census_empty(Setting setting);

/// Makes `copy`, which is zeroed or a census, the same as `census`.
void census_copy(Census *copy, const Census *census);

/// Takes in all the bearings of one instant, later than the last. They are in order of sensor, and
/// in each scan those with labels come first.
void census_observe(Census *census, Scanner *scanner, const Bearing *bearings, int count);

/// Releases a census's memory.
void census_free(Census *census);

/// Releases a scanner's memory.
void scanner_free(Scanner *scanner);
