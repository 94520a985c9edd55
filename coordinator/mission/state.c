#include "coordinator/mission/state.h"

#include "core/base/clock.h"

#define MOST_REFUSALS 20 // that are logged for one vehicle, so that none can flood the log
#define MOST_AHEAD 10.0  // s by which a vehicle's clock may lead; far more than one ever does

void mission_progress(const Mission *mission, const char *stage, double done, double total)
{
    if (mission->listener.progress)
        mission->listener.progress(mission->listener.context, stage, done, total);
}

bool mission_post(Mission *mission, MailArray *mail, Error *error)
{
    bool sent = true;
    for (int i = 0; i < mail->count && mission->crew && sent; i++) {
        const Mail *letter = &mail->items[i];
        sent = letter->vehicle == MAIL_TO_ALL
                   ? crew_publish(mission->crew, &letter->message, error)
                   : crew_send(mission->crew, letter->vehicle, &letter->message, error);
    }
    ARRAY_FREE(mail);
    return sent;
}

void mission_refuse(Mission *mission, int vehicle, const char *reason)
{
    Contact *contact = &mission->members[vehicle].contact;
    if (contact->refusals == MOST_REFUSALS)
        return;
    contact->refusals++;
    outcome_add_event(mission->outcome, mission->time, "bad_message", vehicle,
                      "a message is refused: %s%s", reason,
                      contact->refusals == MOST_REFUSALS ? "; no more are logged" : "");
}

double mission_time_aboard(const Mission *mission, int vehicle)
{
    const BoardHeader *header = mission->venue ? mission->venue->board.header : NULL;
    if (!mission->scenario->vehicles.items[vehicle].real || !header || header->epoch == 0)
        return mission->time;
    return greatest(mission->time, clock_steady() - header->epoch);
}

bool mission_has_reached(Mission *mission, int vehicle, double time)
{
    if (time <= mission_time_aboard(mission, vehicle) + MOST_AHEAD)
        return true;
    mission_refuse(mission, vehicle, "it is of a time that has not come");
    return false;
}

double mission_arrive_at(const Mission *mission, int vehicle)
{
    if (outcome_last_order(mission->outcome, vehicle, INFINITY))
        return NAN;
    double deadline = vehicle_deadline(&mission->scenario->vehicles.items[vehicle]);
    return mission->arrive_at > deadline ? deadline : mission->arrive_at;
}

const char *mission_vehicle_id(const Mission *mission, int vehicle)
{
    return mission->scenario->vehicles.items[vehicle].id;
}
