// An overview of the fleet, for a person or a program.
#pragma once

#include "proto/order.h"

#include <stdio.h>

/// Makes every text in a decoded overview printable.
void display_tame(Overview *overview);

/// Prints an overview as a table.
void display_table(const Overview *overview, FILE *file);

/// Prints an overview as JSON, on one line.
void display_json(const Overview *overview, FILE *file);
