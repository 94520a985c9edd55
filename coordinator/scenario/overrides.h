// Overrides: the command line's changes to a scenario, made in its tree before anything is read.
#pragma once

#include "coordinator/scenario/document.h"
#include "coordinator/scenario/scenario.h"

/// Applies the settings in order, and then the other flags, to the map `root`. Each new node has
/// its flag as its place.
bool overrides_apply(const Overrides *overrides, Document *document, Node *root, Error *error);
