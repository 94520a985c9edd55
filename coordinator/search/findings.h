// Findings: what came of one search task.
#pragma once

#include "coordinator/search/ground.h"

/// A strip of a search, and who swept it.
typedef struct Swept {
    char *id;
    Vec2 from, to; // m, the ends of its middle line
    double width;  // m
    int vehicle;   // index; -1 if it was left out
    double time;   // s at which its sweep starts
    char *reason;  // why it was left out; or NULL
} Swept;

typedef struct Findings {
    ARRAY(Swept) strips; // none in a result that was read back
    char *trouble;       // why the search could not be cut into strips; or NULL
    Ground ground;       // as the flights saw it; empty until it has been measured
    double covered;      // the share of what can be seen that was; NAN until then
    double of_whole;     // the share of all its ground that was seen; NAN until then
    double claimed;      // what a result that was read back gives for `covered`; otherwise NAN
} Findings;

typedef ARRAY(Findings) FindingsArray;

/// Appends blank findings until there are `count`.
void findings_open(FindingsArray *all, int count);

/// How many of the strips were swept.
int findings_swept(const Findings *findings);

/// A share as a percentage, rounded down to two decimals so that it never looks better than it is.
double findings_percent(double share);

/// Releases findings and their array.
void findings_free(FindingsArray *all);
