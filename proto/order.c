#include "proto/order.h"

#include <string.h>

const char *order_name(OrderKind kind)
{
    static const char *const NAMES[] = {[ORDER_RESUME] = "resume",
                                        [ORDER_HOLD] = "hold",
                                        [ORDER_RECALL] = "recall",
                                        [ORDER_ADD_TARGET] = "add-target"};
    return NAMES[kind];
}

bool order_find(const char *word, OrderKind *kind)
{
    for (*kind = 0; word && *kind < ORDER_KIND_COUNT; (*kind)++)
        if (strcmp(word, order_name(*kind)) == 0)
            return true;
    return false;
}
