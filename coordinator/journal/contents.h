// The contents of the journal: the walk over all that a coordinator in flight must not forget.
#pragma once

#include "coordinator/journal/book.h"
#include "coordinator/mission/flight.h"

/// Writes or reads a tower and its mission. One to be read into is as it is when it has just been
/// opened. `kept` has, for each vehicle, how many samples of its flight are in the book.
void contents_walk(Book *book, Tower *tower, int *kept);

/// Checks that what has been read fits together, and sets what follows from it.
bool contents_settle(Tower *tower, Error *error);
