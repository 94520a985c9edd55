#include "coordinator/scenario/footprint.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

// m added round a repaired outline, a line or a point. It gives an area to what has none, and joins
// pieces that only touch, so that the space they enclose is a hole that can be filled.
#define SKIN 0.05
// The longest that a corner of the skin may be, in thicknesses.
#define MITRE_LIMIT 2.0
// m^2: a ring with less is a line, give or take rounding.
#define LEAST_AREA 1e-6

typedef GEOSContextHandle_t Geos;

static bool same(Vec2 a, Vec2 b)
{
    return a.x == b.x && a.y == b.y;
}

void footprint_drop_repeats(Polygon *ring)
{
    int kept = 0;
    for (int i = 0; i < ring->count; i++)
        if (kept == 0 || !same(ring->items[i], ring->items[kept - 1]))
            ring->items[kept++] = ring->items[i];
    ring->count = kept > 1 && same(ring->items[0], ring->items[kept - 1]) ? kept - 1 : kept;
}

// The first `count` points of an outline, going round again past its last.
static GEOSCoordSequence *sequence_of(Geos geos, const Polygon *outline, int count)
{
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(geos, (unsigned)count, 2);
    for (int i = 0; i < count; i++) {
        Vec2 point = outline->items[i % outline->count];
        GEOSCoordSeq_setXY_r(geos, sequence, (unsigned)i, point.x, point.y);
    }
    return sequence;
}

static GEOSGeometry *polygon_of(Geos geos, const Polygon *ring)
{
    GEOSCoordSequence *closed = sequence_of(geos, ring, ring->count + 1);
    return GEOSGeom_createPolygon_r(geos, GEOSGeom_createLinearRing_r(geos, closed), NULL, 0);
}

static bool is_simple(Geos geos, const Polygon *ring)
{
    if (ring->count < 3 || fabs(polygon_area(ring)) < LEAST_AREA)
        return false;
    GEOSGeometry *polygon = polygon_of(geos, ring);
    bool valid = GEOSisValid_r(geos, polygon) == 1;
    GEOSGeom_destroy_r(geos, polygon);
    return valid;
}

bool footprint_is_simple(const Polygon *ring)
{
    Geos geos = GEOS_init_r();
    bool simple = is_simple(geos, ring);
    GEOS_finish_r(geos);
    return simple;
}

// Replaces a shape with one that has a skin round it. NULL stands for a failure of GEOS.
static GEOSGeometry *thicken(Geos geos, GEOSGeometry *shape)
{
    if (!shape)
        return NULL;
    GEOSGeometry *thick = GEOSBufferWithStyle_r(geos, shape, SKIN, 1, GEOSBUF_CAP_SQUARE,
                                                GEOSBUF_JOIN_MITRE, MITRE_LIMIT);
    GEOSGeom_destroy_r(geos, shape);
    return thick;
}

static GEOSGeometry *solid_of_line(Geos geos, const Polygon *line)
{
    GEOSCoordSequence *points = sequence_of(geos, line, line->count);
    return thicken(geos, line->count == 1 ? GEOSGeom_createPoint_r(geos, points)
                                          : GEOSGeom_createLineString_r(geos, points));
}

static GEOSGeometry *solid_of_ring(Geos geos, const Polygon *ring)
{
    if (ring->count < 3)
        return solid_of_line(geos, ring);
    GEOSGeometry *polygon = polygon_of(geos, ring);
    if (is_simple(geos, ring))
        return polygon;

    // The repair keeps every edge, as a line if need be, but leaves out what is enclosed twice.
    GEOSGeometry *repaired = GEOSMakeValid_r(geos, polygon);
    GEOSGeom_destroy_r(geos, polygon);
    return thicken(geos, repaired);
}

// Appends the outer ring of each part of a solid.
static bool add_outlines(Geos geos, const GEOSGeometry *solid, PolygonArray *footprints)
{
    if (!solid || GEOSisEmpty_r(geos, solid))
        return false;
    for (int part = 0; part < GEOSGetNumGeometries_r(geos, solid); part++) {
        const GEOSGeometry *ring =
            GEOSGetExteriorRing_r(geos, GEOSGetGeometryN_r(geos, solid, part));
        const GEOSCoordSequence *points = GEOSGeom_getCoordSeq_r(geos, ring);
        Polygon outline = {0};
        for (int i = 0; i < GEOSGetNumCoordinates_r(geos, ring); i++) {
            Vec2 point = {0};
            GEOSCoordSeq_getXY_r(geos, points, (unsigned)i, &point.x, &point.y);
            ARRAY_PUSH(&outline, point);
        }
        footprint_drop_repeats(&outline);
        ARRAY_PUSH(footprints, outline);
    }
    return true;
}

bool footprint_of_rings(const PolygonArray *rings, PolygonArray *footprints)
{
    if (rings->count == 0)
        return true;
    Geos geos = GEOS_init_r();
    GEOSGeometry *shell = solid_of_ring(geos, &rings->items[0]);
    bool made = add_outlines(geos, shell, footprints);

    // A later ring should be a hole. One that reaches outside the first is a solid of its own.
    for (int i = 1; made && i < rings->count; i++) {
        GEOSGeometry *hole = solid_of_ring(geos, &rings->items[i]);
        made =
            hole && (GEOSCovers_r(geos, shell, hole) == 1 || add_outlines(geos, hole, footprints));
        GEOSGeom_destroy_r(geos, hole);
    }
    GEOSGeom_destroy_r(geos, shell);
    GEOS_finish_r(geos);
    return made;
}

bool footprint_of_line(const Polygon *line, PolygonArray *footprints)
{
    Geos geos = GEOS_init_r();
    GEOSGeometry *solid = solid_of_line(geos, line);
    bool made = add_outlines(geos, solid, footprints);
    GEOSGeom_destroy_r(geos, solid);
    GEOS_finish_r(geos);
    return made;
}

void footprints_free(PolygonArray *footprints)
{
    ARRAY_EACH (Polygon, footprint, footprints)
        ARRAY_FREE(footprint);
    ARRAY_FREE(footprints);
}
