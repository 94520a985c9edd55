// A vehicle's `detector`: where its detections come from, if not from the simulator alone.
#include "coordinator/scenario/sections/sections.h"
#include "coordinator/scenario/source.h"
#include "proto/endpoint.h"

/// A copy of an endpoint, with any relative path taken from the scenario's folder.
static char *resolve(const char *scenario, const char *endpoint)
{
    const char *file = endpoint_file(endpoint);
    if (!file)
        return text_copy(endpoint);

    // A folder whose name starts with '@' must not be taken for an abstract socket.
    char *path = source_path_beside(scenario, file);
    char *resolved = text_format(ENDPOINT_IPC "%s%s", path[0] == '@' ? "./" : "", path);
    free(path);
    return resolved;
}

char *section_detector(Reader *reader, const Node *map, const Vehicle *vehicle)
{
    const Node *node = node_get(map, "detector");
    const char *text = reader_text(reader, node, NULL);
    if (!text)
        return NULL;

    char *endpoint = resolve(reader->path, text);
    Error error;
    if (!endpoint_check_local(endpoint, &error))
        reader_fail(reader, node, "%s", error.message);
    if (vehicle->cameras.count == 0)
        reader_fail(reader, node, "a detector needs a 'camera' or 'cameras' on its vehicle");
    return endpoint;
}
