// The order of visits: each target's `after` and each vehicle's `route`, which name targets by id.
#include "coordinator/scenario/sections/sections.h"

// One target that comes before another, and where the scenario says so.
typedef struct Precedence {
    int earlier; // index of the target
    const Node *node;
} Precedence;

typedef ARRAY(Precedence) PrecedenceArray;

void section_target_list(Reader *reader, const Node *node, const TargetArray *targets,
                         IntArray *indices)
{
    int count = reader_list(reader, node);
    if (count == 0)
        return;
    const char **ids = memory_allocate((size_t)targets->count + 1, sizeof *ids);
    bool *listed = memory_allocate((size_t)targets->count, sizeof *listed);
    for (int i = 0; i < targets->count; i++)
        ids[i] = targets->items[i].id;

    for (int i = 0; i < count; i++) {
        int target = reader_reference(reader, node_item(node, i), "target", ids);
        if (target < 0)
            break;
        if (listed[target])
            reader_fail(reader, node_item(node, i), "'%s' is in the list twice", ids[target]);
        listed[target] = true;
        ARRAY_PUSH(indices, target);
    }
    free(listed);
    free((void *)ids);
}

static void read_afters(Reader *reader, const Node *node, TargetArray *targets,
                        PrecedenceArray *before)
{
    for (int i = 0; i < targets->count; i++) {
        const Node *list = node_get(node_item(node, i), "after");
        IntArray *after = &targets->items[i].after;
        section_target_list(reader, list, targets, after);
        for (int k = 0; k < after->count; k++)
            ARRAY_PUSH(&before[i], (Precedence){after->items[k], node_item(list, k)});
    }
}

static void read_routes(Reader *reader, const Node *node, Scenario *scenario,
                        PrecedenceArray *before)
{
    int *routes = memory_allocate((size_t)scenario->targets.count, sizeof *routes);
    for (int i = 0; i < scenario->vehicles.count; i++) {
        const Node *list = node_get(node_item(node, i), "route");
        Vehicle *vehicle = &scenario->vehicles.items[i];
        vehicle->routed = list && list->kind == NODE_LIST;
        section_target_list(reader, list, &scenario->targets, &vehicle->route);

        for (int k = 0; k < vehicle->route.count; k++) {
            int index = vehicle->route.items[k];
            const Target *target = &scenario->targets.items[index];
            if (++routes[index] > target->partners + 1)
                reader_fail(reader, node_item(list, k),
                            "'%s' is in %d routes, but its 'views' is %d", target->id,
                            routes[index], target->partners + 1);
            if (k > 0)
                ARRAY_PUSH(&before[index],
                           (Precedence){vehicle->route.items[k - 1], node_item(list, k)});
        }
    }
    free(routes);
}

// Refuses the circle that a precedence closes. In `path`, each target comes after the next.
static void refuse_circle(Reader *reader, const TargetArray *targets, const IntArray *path,
                          Precedence closing)
{
    // A message has room for the start of a long circle.
    Error circle;
    error_format(&circle, "'%s'", targets->items[closing.earlier].id);
    for (int i = path->count - 1; i == path->count - 1 || path->items[i + 1] != closing.earlier;
         i--) {
        Error shorter = circle;
        error_format(&circle, "%s before '%s'", shorter.message, targets->items[path->items[i]].id);
    }
    reader_fail(reader, closing.node, "the order goes round in a circle: %s", circle.message);
}

// Walks depth first from each target to those before it, and refuses a way back onto the path.
static void check_circles(Reader *reader, const TargetArray *targets, const PrecedenceArray *before)
{
    int *followed = memory_allocate((size_t)targets->count, sizeof *followed);
    bool *on_path = memory_allocate((size_t)targets->count, sizeof *on_path);
    IntArray path = {0};
    for (int first = 0; first < targets->count && !reader->failed; first++) {
        ARRAY_PUSH(&path, first);
        while (path.count > 0 && !reader->failed) {
            int target = ARRAY_LAST(&path);
            on_path[target] = followed[target] < before[target].count;
            if (!on_path[target]) {
                path.count--;
                continue;
            }
            Precedence next = before[target].items[followed[target]++];
            if (on_path[next.earlier])
                refuse_circle(reader, targets, &path, next);
            ARRAY_PUSH(&path, next.earlier);
        }
    }
    ARRAY_FREE(&path);
    free(on_path);
    free(followed);
}

void section_order(Reader *reader, const Node *root, Scenario *scenario)
{
    int count = scenario->targets.count;
    PrecedenceArray *before = memory_allocate((size_t)count, sizeof *before);
    read_afters(reader, node_get(root, "targets"), &scenario->targets, before);
    read_routes(reader, node_get(root, "vehicles"), scenario, before);
    check_circles(reader, &scenario->targets, before);
    for (int i = 0; i < count; i++)
        ARRAY_FREE(&before[i]);
    free(before);
}
