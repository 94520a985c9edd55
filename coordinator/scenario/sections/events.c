// The `simulation.events` section: what befalls the mission in flight.
#include "coordinator/scenario/sections/sections.h"

#include <string.h>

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

static void read_addition(Reader *reader, const Node *node, double time, Scenario *scenario)
{
    Target target = section_target(reader, node, scenario->vehicles.count);
    if (!target.id)
        reader_fail(reader, node, "expected a target");
    section_target_list(reader, node_get(node, "after"), &scenario->targets, &target.after);
    for (int i = 0; i < scenario->targets.count && target.id && !reader->failed; i++)
        if (strcmp(scenario->targets.items[i].id, target.id) == 0)
            reader_fail(reader, node_get(node, "id"), "there is already a target '%s'", target.id);
    if (node_get(node, "leg"))
        reader_fail(reader, node_get(node, "leg"), "a target that is added is on no route");

    // It cannot be visited before it is known.
    target.opens = clamp(time, target.opens, target.closes);
    ARRAY_PUSH(&scenario->truth.incidents,
               (Incident){INCIDENT_ADD_TARGET, time, -1, .target = scenario->targets.count});
    ARRAY_PUSH(&scenario->targets, target);
}

static void read_loss(Reader *reader, const Node *node, double time, Scenario *scenario)
{
    const char *id = reader_name(reader, node, "");
    if (reader->failed)
        return;
    int vehicle = 0;
    while (vehicle < scenario->vehicles.count &&
           strcmp(scenario->vehicles.items[vehicle].id, id) != 0)
        vehicle++;
    if (vehicle == scenario->vehicles.count)
        reader_fail(reader, node, "there is no vehicle '%s'", id);
    ARRAY_EACH (const Incident, earlier, &scenario->truth.incidents)
        if (earlier->vehicle == vehicle)
            reader_fail(reader, node, "'%s' is already lost at %g s", id, earlier->time);
    ARRAY_PUSH(&scenario->truth.incidents, (Incident){INCIDENT_LOSE, time, vehicle, .target = -1});
}

static void read_event(Reader *reader, Reader *flight, Entry entry, Scenario *scenario)
{
    const Node *addition = node_get(entry.map, "add_target");
    const Node *loss = node_get(entry.map, "lose");
    const Node *kill = node_get(entry.map, "kill");
    const Node *link = node_get(entry.map, "link");
    if ((addition != NULL) + (loss != NULL) + (kill != NULL) + (link != NULL) != 1) {
        reader_fail(reader, entry.map, "expected exactly one of add_target, lose, kill and link");
        return;
    }
    if (kill || link) {
        reader_fail(flight, kill ? kill : link, "not supported yet");
        return;
    }

    reader_exclude(reader, entry.map, addition ? "add_target" : "lose", "until");
    reader_exclude(reader, entry.map, addition ? "add_target" : "lose", "vehicle");
    if (addition)
        read_addition(reader, addition, entry.time, scenario);
    else
        read_loss(reader, loss, entry.time, scenario);
}

void section_events(Reader *reader, const Node *node, Scenario *scenario)
{
    // What only a flight would have to refuse is kept for the flight.
    Reader flight = {.path = reader->path, .error = &scenario->unflyable};
    EntryArray entries = list_entries(reader, node);
    for (int i = 0; i < entries.count && !reader->failed; i++)
        read_event(reader, &flight, entries.items[i], scenario);
    ARRAY_FREE(&entries);
}
