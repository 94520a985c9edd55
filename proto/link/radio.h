// The simulated radio: one direction of a link that loses and delays records, and keeps their
// order.
#pragma once

#include "core/base/random.h"
#include "core/fleet/truth.h"
#include "proto/link/spool.h"

/// How bad a link is. Zeroed, it is perfect.
typedef struct Impairment {
    double loss;  // the chance that a record is lost
    double delay; // s
} Impairment;

/// The effect of two impairments, one after the other.
Impairment impairment_combine(Impairment first, Impairment second);

/// The impairment of a simulated vehicle's link at a time.
Impairment impairment_at(const OutageArray *outages, int vehicle, double time);

/// Zeroed, it has nothing in the air.
typedef struct Radio {
    Spool air; // for each record, the time at which it arrives and then the record
} Radio;

/// Sends a record, which may be lost.
void radio_send(Radio *radio, const Bytes *record, Impairment impairment, Random *random,
                double now);

/// Takes the next record that has arrived, and is false if there is none.
bool radio_receive(Radio *radio, double now, Bytes *record);

/// Releases what is in the air.
void radio_free(Radio *radio);
