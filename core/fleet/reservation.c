#include "core/fleet/reservation.h"

Reservation reservation_make(int vehicle, int serial, double margin, const Trajectory *trajectory)
{
    Reservation reservation = {.vehicle = vehicle, .serial = serial, .margin = margin};
    trajectory_assign(&reservation.trajectory, trajectory);
    reservation.extent = trajectory_extent(trajectory);
    return reservation;
}

const Reservation *reservations_find(const ReservationArray *reservations, int vehicle, int serial)
{
    ARRAY_EACH (const Reservation, reservation, reservations)
        if (reservation->vehicle == vehicle && reservation->serial == serial)
            return reservation;
    return NULL;
}

void reservations_remove(ReservationArray *reservations, int vehicle, int serial)
{
    const Reservation *found = reservations_find(reservations, vehicle, serial);
    if (!found)
        return;
    ptrdiff_t index = found - reservations->items;
    trajectory_free(&reservations->items[index].trajectory);
    ARRAY_REMOVE(reservations, index);
}

void reservations_free(ReservationArray *reservations)
{
    ARRAY_EACH (Reservation, reservation, reservations)
        trajectory_free(&reservation->trajectory);
    ARRAY_FREE(reservations);
}
