#include "coordinator/inspect/box_tree.h"

#include <stdbool.h>

Box box_union(Box a, Box b)
{
    return (Box){
        {least(a.low.x, b.low.x), least(a.low.y, b.low.y), least(a.low.z, b.low.z)},
        {greatest(a.high.x, b.high.x), greatest(a.high.y, b.high.y), greatest(a.high.z, b.high.z)},
    };
}

double box_distance(Box a, Box b)
{
    Vec3 before = vec3_sub(a.low, b.high), after = vec3_sub(b.low, a.high);
    return vec3_length((Vec3){greatest(0, greatest(before.x, after.x)),
                              greatest(0, greatest(before.y, after.y)),
                              greatest(0, greatest(before.z, after.z))});
}

void box_tree_add(BoxTree *tree, Box box, int item)
{
    ARRAY_PUSH(&tree->leaves, (BoxNode){.box = box, .item = item});
}

static double middle(Box box, bool along_x)
{
    return along_x ? (box.low.x + box.high.x) / 2 : (box.low.y + box.high.y) / 2;
}

// Moves the leaves that lie before the middle of the longer side to the front, and counts them.
// If they all lie on one side, any halves will do.
static int divide(BoxNode *leaves, int count, Box bounds)
{
    bool along_x = bounds.high.x - bounds.low.x > bounds.high.y - bounds.low.y;
    int front = 0;
    for (int i = 0; i < count; i++) {
        BoxNode leaf = leaves[i];
        if (middle(leaf.box, along_x) < middle(bounds, along_x)) {
            leaves[i] = leaves[front];
            leaves[front++] = leaf;
        }
    }
    return front > 0 && front < count ? front : count / 2;
}

static void grow(BoxNodeArray *nodes, BoxNode *leaves, int count)
{
    BoxNode node = {.box = leaves[0].box, .item = count == 1 ? leaves[0].item : -1};
    for (int i = 1; i < count; i++)
        node.box = box_union(node.box, leaves[i].box);

    // A binary tree over n leaves has 2 n - 1 nodes.
    node.next = nodes->count + 2 * count - 1;
    ARRAY_PUSH(nodes, node);
    if (count > 1) {
        int front = divide(leaves, count, node.box);
        grow(nodes, leaves, front);
        grow(nodes, leaves + front, count - front);
    }
}

void box_tree_build(BoxTree *tree)
{
    tree->nodes.count = 0;
    if (tree->leaves.count > 0)
        grow(&tree->nodes, tree->leaves.items, tree->leaves.count);
}

void box_tree_near(const BoxTree *tree, Box box, double reach, BoxNodeArray *found)
{
    found->count = 0;
    for (int i = 0; i < tree->nodes.count;) {
        const BoxNode *node = &tree->nodes.items[i];
        bool near = box_distance(node->box, box) <= reach;
        if (near && node->item >= 0)
            ARRAY_PUSH(found, *node);
        i = near ? i + 1 : node->next;
    }
}

void box_tree_free(BoxTree *tree)
{
    ARRAY_FREE(&tree->leaves);
    ARRAY_FREE(&tree->nodes);
}
