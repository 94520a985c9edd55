#include "sim/pose/airfield.h"

#include "core/base/angle.h"
#include "core/base/clock.h"
#include "sim/pose/datum.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

#define MOST_PACKETS 1024 // from a link at one go, so that a flood cannot stop the flight

static bool add_stand(Airfield *airfield, const PoseOptions *options, int index, Error *error)
{
    const PoseEntry *entry = &options->entries.items[index];
    ARRAY_PUSH(&airfield->stands, (Stand){0});
    Stand *stand = &ARRAY_LAST(&airfield->stands);
    if (!poser_make(&stand->poser, &entry->plan, error))
        return false;

    for (int i = 0; i < index; i++)
        if (strcmp(options->entries.items[i].link, entry->link) == 0)
            stand->link = airfield->stands.items[i].link;
    stand->first = !stand->link;
    if (stand->first)
        stand->link = mav_link_open(
            &(MavLinkOptions){.address = entry->link, .signing_key = entry->signing_key}, error);
    return stand->link != NULL;
}

static void write_rows(const Airfield *airfield)
{
    static const char *const modes[FLIGHT_MODES] = {"hold", "guided", "sticks", "return", "land"};
    ARRAY_EACH (const Stand, stand, &airfield->stands) {
        const Telemetry *truth = &stand->poser.aircraft.truth;
        Geodetic place = datum_place(&stand->poser, truth->position);
        fprintf(airfield->record,
                "%.1f,%.3f,%d,%s,%.3f,%.3f,%.3f,%.2f,%.2f,%.2f,%.3f,%.8f,%.8f,%.3f\n", truth->time,
                airfield->epoch + truth->time, stand->poser.system,
                modes[stand->poser.aircraft.mode], truth->position.x, truth->position.y,
                truth->position.z, heading_from_yaw(truth->attitude.yaw),
                degrees(truth->attitude.pitch), degrees(truth->attitude.roll),
                vec3_length(truth->air_velocity), degrees(place.latitude), degrees(place.longitude),
                place.altitude);
    }
    fflush(airfield->record);
}

bool airfield_open(Airfield *airfield, const PoseOptions *options, Error *error)
{
    *airfield = (Airfield){0};
    for (int i = 0; i < options->entries.count; i++)
        if (!add_stand(airfield, options, i, error))
            return FAIL_WITHIN(error, "system %d", options->entries.items[i].plan.system);
    if (!options->record)
        return true;

    airfield->record = fopen(options->record, "we");
    if (!airfield->record)
        return FAIL(error, "cannot write %s: %s", options->record, strerror(errno));
    airfield->epoch = clock_unix();
    fputs("t,unix,system,mode,x,y,z,heading,pitch,roll,speed,latitude,longitude,altitude\n",
          airfield->record);
    write_rows(airfield);
    return true;
}

/// Gives what has come on a link to every aircraft on it.
static void read_link(Airfield *airfield, MavLink *link)
{
    MavPacket packet;
    for (int i = 0; i < MOST_PACKETS && mav_link_receive(link, &packet); i++)
        ARRAY_EACH (Stand, stand, &airfield->stands)
            if (stand->link == link)
                poser_receive(&stand->poser, &packet);
}

static double next_step(const Airfield *airfield)
{
    return (double)(airfield->steps + 1) * AIRFRAME_STEP;
}

void airfield_advance(Airfield *airfield, double time)
{
    while (next_step(airfield) <= time) {
        ARRAY_EACH (Stand, stand, &airfield->stands)
            poser_advance(&stand->poser, next_step(airfield));
        if (++airfield->steps % AIRFRAME_STEPS == 0 && airfield->record)
            write_rows(airfield);
    }

    MavPacket packet;
    ARRAY_EACH (Stand, stand, &airfield->stands) {
        if (stand->first)
            read_link(airfield, stand->link);
        while (poser_send(&stand->poser, &packet))
            mav_link_send(stand->link, &packet);
    }
}

void airfield_wait(const Airfield *airfield, double time)
{
    struct pollfd links[UINT8_MAX]; // no two aircraft have one system id
    nfds_t count = 0;
    ARRAY_EACH (const Stand, stand, &airfield->stands)
        if (stand->first)
            links[count++] = (struct pollfd){mav_link_descriptor(stand->link), POLLIN, 0};
    poll(links, count, (int)ceil(1000 * greatest(next_step(airfield) - time, 0)));
}

bool airfield_close(Airfield *airfield, Error *error)
{
    ARRAY_EACH (Stand, stand, &airfield->stands) {
        poser_free(&stand->poser);
        if (stand->first)
            mav_link_close(stand->link);
    }
    ARRAY_FREE(&airfield->stands);
    if (!airfield->record)
        return true;
    bool failed = ferror(airfield->record);
    return (fclose(airfield->record) == 0 && !failed) ||
           FAIL(error, "the record could not be written in full");
}
