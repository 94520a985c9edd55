#include "coordinator/mission/state.h"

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

double mission_arrive_at(const Mission *mission, int vehicle)
{
    double deadline = vehicle_deadline(&mission->scenario->vehicles.items[vehicle]);
    return mission->arrive_at > deadline ? deadline : mission->arrive_at;
}

const char *mission_vehicle_id(const Mission *mission, int vehicle)
{
    return mission->scenario->vehicles.items[vehicle].id;
}
