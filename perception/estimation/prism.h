// The upright prism that an obstacle's evidence calls for (after Shah 2011, 6.4.1).
//
// The marks give a skeleton of points that are on the obstacle. That is grown by their errors and
// by what may lie unseen before and behind it, and then cut back to the bounds. Every ray that has
// touched the obstacle touches the prism, so the prism grows as new sides come into view.
#pragma once

#include "core/vision/hazard.h"
#include "perception/estimation/dossier.h"

typedef struct Prism {
    Footprint footprint; // empty if the evidence allows none
    double base, top;    // m, with their doubt; infinite where no end has been seen
    Mark anchor;         // the best mark; its range is only supposed if none is known
} Prism;

/// Draws the prism, and drops from the evidence those marks that add nothing to it.
Prism prism_draw(Dossier *dossier);
