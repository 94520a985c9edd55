#include "coordinator/search/search.h"

void searches_free(SearchArray *searches)
{
    ARRAY_EACH (Search, search, searches) {
        free(search->id);
        ARRAY_FREE(&search->outline);
    }
    ARRAY_FREE(searches);
}
