// Draws a stack of codebooks: up to four levels, the finest first, each blended into the next where
// it is minified and where its mask says so. It follows codebook.glsl, and
// client/codebook_gpu/stack_binding sets it, and defines what the stack holds.

uniform CodebookLevel u_level0, u_level1, u_level2, u_level3;
uniform vec4 u_level_places[4];       // The offsets and the scale from the lattice, and the tile's side.
uniform ivec2 u_level_masks[4];     // Of the picture, and of its correction.
uniform vec2 u_level_mask_sizes[4];
uniform ivec2 u_level_counts;       // The most taps, and the first word of level 0's rim or -1.

// A codebook's picture is softer than its samples, so it bears this much minifying.
const float level_softness = 1.41;
// Past the coarsest level only taps can filter.
const float last_level_taps = 8.0;

// A pixel on the ground, in the lattice.
struct Footprint {
    vec2 centre;
    vec2 along;  // The direction of its longer axis.
    float wide;
    float narrow;
};

// client/terrain/masks.cpp, for neighbours that have all of a level or none. `at` goes from 0 to 1.
float level_mask(int mask, float size, vec2 at) {
    vec2 gap = clamp(min(at, 1.0 - at), 0.0, 0.5);
    ivec2 side = 2 * ivec2(greaterThan(at, vec2(0.5)));
    vec3 lacking = vec3((ivec3(mask) >> ivec3(3 + side.x, 3 * side.y + 1, 3 * side.y + side.x)) & 1);
    vec3 shares = mix(vec3(1.0), vec3(gap, length(gap)) / max(size, 1e-4), lacking);
    float t = min(min(shares.x, shares.y), min(shares.z, 1.0));
    int shape = mask >> 12;
    float ramps = shape == 0 ? t : shape == 1 ? t * t * (3.0 - 2.0 * t) : t * t * t * (10.0 + t * (6.0 * t - 15.0));

    int form = (mask >> 9) & 7;
    vec2 paper = min(2.0 * gap / max(1.0 - size, 1e-4), 1.0);
    return PAPER_MASKS == 0 || form < 3 ? ramps : form == 3 ? paper.y : form == 4 ? paper.x : (paper.x + paper.y) / 2.0;
}

vec4 rim_sample(int index) {
    return unpackUnorm4x8(codebook_word(u_level0, u_level_counts.y + index));
}

// Between level 0's last samples and its neighbours' first, the filter runs on into the rim.
vec3 with_rim(vec3 colour, vec2 position) {
    int side = int(u_level_places[0].w);
    vec2 past = clamp(position - float(side - 1), 0.0, 1.0);
    if (u_level_counts.y >= 0 && past.x + past.y > 0.0) {
        vec2 at = clamp(position, vec2(0.0), vec2(side, side - 1));
        ivec2 first = min(ivec2(at), side - 1);
        vec4 right = mix(rim_sample(first.y), rim_sample(first.y + 1), at.y - float(first.y));
        vec4 below = mix(rim_sample(side + first.x), rim_sample(side + first.x + 1), at.x - float(first.x));
        colour += past.x * (right.rgb - colour * right.a);
        colour += past.y * (below.rgb - colour * below.a);
    }
    return colour;
}

// What one level adds to the pixel. It takes its share of what the finer ones have `left`.
vec3 level_colour(CodebookLevel level, int index, Footprint pixel, inout float left) {
    vec4 place = u_level_places[index];
    vec2 position = pixel.centre * place.z + place.xy;
    float wide = pixel.wide * place.z;
    float narrow = pixel.narrow * place.z;
    float taps = ANISOTROPIC != 0 ? float(u_level_counts.x) : 1.0;
    float reach = max(max(narrow, wide / taps), level_softness);  // Of one tap.

    bool last = index + 1 == LEVELS;
    float step_to_next = log2(place.z / u_level_places[min(index + 1, 3)].z);
    float share = clamp(1.0 - log2(reach / level_softness) / max(step_to_next, 1.0), 0.0, 1.0) *
                  level_mask(u_level_masks[index].x, u_level_mask_sizes[index].x, position / place.w);
    float weight = last ? left : left * share;
    if (weight < 1.0 / 512.0) weight = 0.0;
    left -= weight;

    vec2 spread = max(vec2(wide, narrow) - reach, 0.0);
    if (last) {
        // Half as wide again as the pixel, as a mipmap's filter is.
        reach = level_softness;
        spread = 1.5 * max(vec2(wide, narrow) - 1.0, 0.0);
        taps = max(taps, last_level_taps);
    }
    vec2 counts = ceil(1.0 + spread / reach - 0.05);
    float count = min(counts.x * counts.y, taps);
    float correction = level_mask(u_level_masks[index].y, u_level_mask_sizes[index].y, position / place.w);
    bool has_map = index < MAPPED_LEVELS;
    // A step between blocks shows only where samples are larger than pixels.
    bool blends = ANISOTROPIC != 0 || narrow < 0.8;
    vec3 sum = vec3(0.0);
    if (ANISOTROPIC == 0 && !last) {
        count = 1.0;
        if (weight > 0.0) sum = codebook_colour(level, position, correction, has_map, blends);
    }
    for (float tap = 0.0; (ANISOTROPIC != 0 || last) && tap < (weight > 0.0 ? count : 0.0); ++tap) {
        vec2 offset = spread * vec2((tap - (count - 1.0) / 2.0) / max(count - 1.0, 1.0),
                                    fract(0.5 + 0.618 * tap) - 0.5);
        vec2 at = position + pixel.along * offset.x + vec2(-pixel.along.y, pixel.along.x) * offset.y;
        sum += codebook_colour(level, at, correction, has_map, blends);
    }
    return weight * (index == 0 ? with_rim(sum / count, position) : sum / count);
}

vec3 codebook_stack_colour(vec2 lattice) {
    vec2 across = dFdx(lattice);
    vec2 down = dFdy(lattice);
    vec2 axis = dot(across, across) > dot(down, down) ? across : down;
    float wide = max(length(axis), 1e-9);
    Footprint pixel = Footprint(lattice, axis / wide, wide, abs(across.x * down.y - across.y * down.x) / wide);

    // No loop: Mesa 22's software renderer crashes on samplers that are picked by an index.
    float left = 1.0;
    vec3 colour = level_colour(u_level0, 0, pixel, left);
    if (LEVELS > 1 && left > 0.0) colour += level_colour(u_level1, 1, pixel, left);
    if (LEVELS > 2 && left > 0.0) colour += level_colour(u_level2, 2, pixel, left);
    if (LEVELS > 3 && left > 0.0) colour += level_colour(u_level3, 3, pixel, left);
    return colour;
}

// Grey for the base alone, orange for a patch, blue for a private match and green for a public one.
vec3 codebook_stack_sources(vec3 colour, vec2 lattice) {
    const vec3 tints[4] = vec3[4](vec3(1.0), vec3(1.7, 1.0, 0.2), vec3(0.4, 0.9, 1.9), vec3(0.3, 1.6, 0.6));
    vec2 position = lattice * u_level_places[0].z + u_level_places[0].xy;
    return tints[codebook_source(u_level0, position)] * (0.15 + 0.7 * dot(colour, vec3(0.3, 0.6, 0.1)));
}
