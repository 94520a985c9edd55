// A reservation: the tube in space and time that a vehicle has claimed.
#pragma once

#include "core/curve/trajectory.h"

typedef struct Reservation {
    int vehicle;   // index
    int serial;    // counts the vehicle's proposals, from 1
    double margin; // m, the tube's radius
    Trajectory trajectory;
    Extent extent;
} Reservation;

typedef ARRAY(Reservation) ReservationArray;

/// Makes a reservation of a copy of the trajectory.
Reservation reservation_make(int vehicle, int serial, double margin, const Trajectory *trajectory);

/// The reservation with this vehicle and serial, or NULL.
const Reservation *reservations_find(const ReservationArray *reservations, int vehicle, int serial);

/// Releases and removes the reservation with this vehicle and serial, if there is one.
void reservations_remove(ReservationArray *reservations, int vehicle, int serial);

/// Releases reservations and their array.
void reservations_free(ReservationArray *reservations);
