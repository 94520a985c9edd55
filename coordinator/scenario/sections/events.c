// The `simulation.events` section: what befalls the mission in flight.
#include "coordinator/scenario/sections/sections.h"

#include <string.h>

#define LONGEST_DELAY 60.0 // s; a radio that is slower than this is as good as cut

// An event that is yet to be read, and its time.
typedef struct Entry {
    const Node *map;
    double time; // s
} Entry;

typedef ARRAY(Entry) EntryArray;

// Lists the events in order of time, and those of one time as they are written.
static EntryArray list_entries(Reader *reader, const Node *node)
{
    EntryArray entries = {0};
    int count = reader_list(reader, node);
    for (int i = 0; i < count; i++) {
        const Node *item = node_item(node, i);
        Entry entry = {.map = reader_map(
                           reader, item,
                           WORDS("at", "add_target", "lose", "kill", "vehicle", "link", "until"))};
        if (!entry.map)
            reader_fail(reader, item, "expected an event, such as {at: 40, lose: a}");
        entry.time = reader_number(reader, reader_need(reader, entry.map, "at"), MOMENT, 0);

        ARRAY_PUSH(&entries, entry);
        for (int k = i; k > 0 && entries.items[k - 1].time > entry.time; k--) {
            entries.items[k] = entries.items[k - 1];
            entries.items[k - 1] = entry;
        }
    }
    return entries;
}

Target section_addition(Reader *reader, const Node *node, double time, const Scenario *scenario,
                        int known)
{
    Target target = section_target(reader, node, scenario->vehicles.count);
    if (!target.id)
        reader_fail(reader, node, "expected a target");
    TargetArray earlier = {scenario->targets.items, .count = known};
    section_target_list(reader, node_get(node, "after"), &earlier, &target.after);
    for (int i = 0; i < scenario->targets.count && target.id && !reader->failed; i++)
        if (strcmp(scenario->targets.items[i].id, target.id) == 0)
            reader_fail(reader, node_get(node, "id"), "there is already a target '%s'", target.id);
    if (node_get(node, "leg"))
        reader_fail(reader, node_get(node, "leg"), "a target that is added is on no route");

    // It cannot be visited before it is known.
    target.opens = clamp(time, target.opens, target.closes);
    return target;
}

static void read_addition(Reader *reader, const Node *node, double time, Scenario *scenario)
{
    Target target = section_addition(reader, node, time, scenario, scenario->targets.count);
    ARRAY_PUSH(&scenario->truth.incidents,
               (Incident){INCIDENT_ADD_TARGET, time, -1, .target = scenario->targets.count});
    ARRAY_PUSH(&scenario->targets, target);
}

// The index of the vehicle that a node names, or -1 after a fault.
static int read_vehicle(Reader *reader, const Node *node, const Scenario *scenario)
{
    const char *id = reader_name(reader, node, "");
    for (int i = 0; i < scenario->vehicles.count && !reader->failed; i++)
        if (strcmp(scenario->vehicles.items[i].id, id) == 0)
            return i;
    reader_fail(reader, node, "there is no vehicle '%s'", id);
    return -1;
}

// The same, for a fault that only the simulator can cause.
static int read_simulated(Reader *reader, const Node *node, const Scenario *scenario)
{
    int index = read_vehicle(reader, node, scenario);
    if (index >= 0 && scenario->vehicles.items[index].real)
        reader_fail(reader, node, "expected a simulated vehicle, and '%s' is real",
                    scenario->vehicles.items[index].id);
    return index;
}

static void read_loss(Reader *reader, const Node *node, double time, Scenario *scenario)
{
    int vehicle = read_simulated(reader, node, scenario);
    ARRAY_EACH (const Incident, earlier, &scenario->truth.incidents)
        if (!reader->failed && earlier->kind == INCIDENT_LOSE && earlier->vehicle == vehicle)
            reader_fail(reader, node, "'%s' is already lost at %g s",
                        scenario->vehicles.items[vehicle].id, earlier->time);
    ARRAY_PUSH(&scenario->truth.incidents, (Incident){INCIDENT_LOSE, time, vehicle, .target = -1});
}

static void read_kill(Reader *reader, Entry entry, Scenario *scenario)
{
    const Node *node = node_get(entry.map, "kill"), *vehicle = node_get(entry.map, "vehicle");
    Victim victim = reader_choice(reader, node, WORDS("coordinator", "agent", "perception"));
    Incident kill = {INCIDENT_KILL, entry.time, -1, -1, victim};
    if (victim != VICTIM_COORDINATOR)
        kill.vehicle = read_simulated(reader, reader_need(reader, entry.map, "vehicle"), scenario);
    else if (vehicle)
        reader_fail(reader, vehicle, "the coordinator belongs to no vehicle");

    if (!reader->failed && victim == VICTIM_PERCEPTION &&
        scenario->vehicles.items[kill.vehicle].cameras.count == 0)
        reader_fail(reader, vehicle, "'%s' has no camera, and so no perception process",
                    scenario->vehicles.items[kill.vehicle].id);
    ARRAY_PUSH(&scenario->truth.incidents, kill);
}

static void read_link(Reader *reader, Entry entry, Scenario *scenario)
{
    const Node *link =
        reader_map(reader, node_get(entry.map, "link"), WORDS("loss", "delay", "vehicles"));
    Outage outage = {
        .since = entry.time,
        .until = reader_number(reader, node_get(entry.map, "until"),
                               OR_INFINITE(entry.time, LATEST), INFINITY),
        .loss = reader_number(reader, node_get(link, "loss"), BETWEEN(0, 1), 0),
        .delay = reader_number(reader, node_get(link, "delay"), BETWEEN(0, LONGEST_DELAY), 0),
        .vehicle = -1,
    };
    const Node *vehicles = node_get(link, "vehicles");
    if (!vehicles)
        ARRAY_PUSH(&scenario->truth.outages, outage);

    // Outages combine, so a vehicle that is listed twice would suffer twice.
    OutageArray *outages = &scenario->truth.outages;
    int first = outages->count, count = reader_list(reader, vehicles);
    for (int i = 0; i < count; i++) {
        outage.vehicle = read_simulated(reader, node_item(vehicles, i), scenario);
        for (int k = first; k < outages->count; k++)
            if (outages->items[k].vehicle == outage.vehicle)
                reader_fail(reader, node_item(vehicles, i), "this vehicle is listed twice");
        ARRAY_PUSH(outages, outage);
    }
}

static void read_event(Reader *reader, Entry entry, Scenario *scenario)
{
    const Node *addition = node_get(entry.map, "add_target");
    const Node *loss = node_get(entry.map, "lose");
    const Node *kill = node_get(entry.map, "kill");
    const Node *link = node_get(entry.map, "link");
    if ((addition != NULL) + (loss != NULL) + (kill != NULL) + (link != NULL) != 1) {
        reader_fail(reader, entry.map, "expected exactly one of add_target, lose, kill and link");
        return;
    }

    // Only a link lasts, and only a kill names its vehicle beside it.
    reader_exclude(reader, entry.map, "kill", "until");
    reader_exclude(reader, entry.map, "link", "vehicle");
    if (addition || loss) {
        reader_exclude(reader, entry.map, addition ? "add_target" : "lose", "until");
        reader_exclude(reader, entry.map, addition ? "add_target" : "lose", "vehicle");
    }

    if (addition)
        read_addition(reader, addition, entry.time, scenario);
    else if (loss)
        read_loss(reader, loss, entry.time, scenario);
    else if (kill)
        read_kill(reader, entry, scenario);
    else
        read_link(reader, entry, scenario);
}

void section_events(Reader *reader, const Node *node, Scenario *scenario)
{
    EntryArray entries = list_entries(reader, node);
    for (int i = 0; i < entries.count && !reader->failed; i++)
        read_event(reader, entries.items[i], scenario);
    ARRAY_FREE(&entries);
}
