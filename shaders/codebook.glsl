// Decodes codebook textures (epitomes) at random access, from the compressed data as it lies on the
// GPU. After Hua et al. (2012), algorithm 1. docs/format.md has the format; common/codebook is
// the same decoder on the CPU, and checks all data before it gets here.
//
// No function uses derivatives, so all may be called inside branches.

// A software renderer runs every branch, and every loop at least once. Defining these as 0 spares
// it their code.
#ifndef ERROR_MAPS
#define ERROR_MAPS 1
#define PUBLIC_PAGES 1
#endif

// One level of one tile. client/codebook_gpu sets it.
struct CodebookLevel {
    sampler2D atlas;     // The base and the private codebook.
    usamplerBuffer maps; // The transform map, then the error map.
    ivec4 area;          // The first sample, and the size.
    ivec4 contents;      // The base's size; whether there is a transform map; the error map's first word, or -1.
    vec4 scales;         // The atlas's coordinates for a sample of the base, and for a texel.
};

uniform sampler2DArray codebook_pages;

const float codebook_neutral = 128.0 / 255.0;

uint codebook_word(CodebookLevel level, int index) {
    return texelFetch(level.maps, index).r;
}

// What one 16x16 block adds to the base. Past its outermost samples it repeats them, so the filter
// never leaves its patch.
vec3 codebook_detail(CodebookLevel level, ivec2 block, vec2 position) {
    int number = block.y * (level.area.z >> 4) + block.x;
    uint entry = codebook_word(level, number >> 3);
    uint bit = 1u << (number & 7);
    if ((entry & bit) == 0u) return vec3(0.0);

    int record = int(entry >> 16) + bitCount(entry & (bit - 1u) * 0x101u);
    uint place = codebook_word(level, record);
    uvec2 centre = uvec2(place & 0xfffu, (place >> 12) & 0x7fffu);
    float code = float((place >> 27) & 15u);
    vec4 matrix = vec4(code, 0.0, 0.0, code) / 15.0;
    float gain = 1.0;
    if ((entry & (bit << 8)) != 0u) {
        ivec4 terms = ivec4(int(codebook_word(level, record + 1))) << ivec4(24, 16, 8, 0);
        matrix = vec4(terms >> 24) / 96.0;
        gain = (code + 5.0) / 16.0;
    }
    vec2 offset = clamp(position - vec2(block * 16) - 7.5, -7.5, 7.5);
    vec2 texel = vec2(dot(matrix.xy, offset), dot(matrix.zw, offset)) + 0.5;
    vec3 colour;
    if (PUBLIC_PAGES != 0 && (place >> 31) != 0u) {
        float page = float((centre.x >> 9) + (centre.y >> 9) * 8u);
        texel += vec2(centre & 511u) / 8.0;
        colour = textureLod(codebook_pages, vec3(texel / 48.0, page), 0.0).rgb;
    } else {
        colour = textureLod(level.atlas, (texel + vec2(centre) / 8.0) * level.scales.zw, 0.0).rgb;
    }
    return (colour - codebook_neutral) * gain;
}

// The 32 bits from `bit` on, counted from word `first`.
uint codebook_bits(CodebookLevel level, int first, int bit) {
    int word = first + (bit >> 5);
    return (codebook_word(level, word) >> (bit & 31)) |
           (codebook_word(level, word + 1) << 1 << (31 - (bit & 31)));
}

// The sum of the first `count` of eight 3-bit fields.
int codebook_sum(uint fields, int count) {
    fields &= (1u << (3 * count)) - 1u;
    uint pairs = (fields & 0x1c71c7u) + ((fields >> 3) & 0x1c71c7u);
    return int(((pairs * 0x41041u) >> 18) & 63u);
}

// Three signed fields of these widths, from the lowest bit of `bits`.
vec3 codebook_fields(uint bits, ivec3 widths) {
    ivec3 ones = ivec3(1) << widths;
    ivec3 fields = (ivec3(int(bits)) >> ivec3(0, widths.x, widths.x + widths.y)) & (ones - 1);
    vec3 codes = vec3(fields - (fields & (ones >> 1)) * 2);
    return codes * (0.85 + 0.15 * abs(codes));
}

// What one 8x8 block of the error map adds, filtered between its own samples.
vec3 codebook_correction(CodebookLevel level, ivec2 block, vec2 position) {
    int number = block.y * (level.area.z >> 3) + block.x;
    int slot = number & 7;
    int entry = level.contents.w + (number >> 3) * 2;
    uint all_index_bits = codebook_word(level, entry);
    uint precisions = codebook_word(level, entry + 1);
    int records = level.contents.w + ((level.area.z >> 3) * (level.area.w >> 3) + 7) / 8 * 2;
    int group = int((all_index_bits >> 24) | (precisions >> 24 << 8)) * 16;
    int index_bits = int(all_index_bits >> (3 * slot)) & 7;
    int digit = 4 * (int(precisions >> (3 * slot)) & 7);

    // Each constant lists one field's width by precision, a hexadecimal digit for each.
    ivec3 line_widths = (ivec3(0x5555550, 0x5433300, 0x5432200) >> digit) & 15;
    ivec3 middle_widths = (ivec3(0x5430000, 0x5433000, 0x5432000) >> digit) & 15;
    uint ends = codebook_bits(level, records, group + 64 * codebook_sum(all_index_bits, 8) +
                                                  5 * codebook_sum(precisions, slot));
    float reach = exp2(float(bitfieldExtract(ends, 0, line_widths.x)) / 4.0);
    vec3 hue = vec3(1.0, 0.09 * codebook_fields(ends, line_widths).yz);
    vec3 middle = codebook_fields(ends >> (line_widths.x + line_widths.y + line_widths.z), middle_widths);
    middle.x *= 1.0 + reach / 16.0;

    vec2 within = clamp(position - vec2(block * 8), 0.0, 7.0);
    ivec2 corner = min(ivec2(within), 6);
    int first = group + 64 * codebook_sum(all_index_bits, slot) + (corner.y * 8 + corner.x) * index_bits;
    uvec2 rows = uvec2(codebook_bits(level, records, first),
                       codebook_bits(level, records, first + 8 * index_bits));
    uvec4 indices = uvec4(rows, rows >> index_bits) & ((1u << index_bits) - 1u);
    vec4 along = (2.0 * vec4(indices) + 1.0) / float(1 << index_bits) - 1.0;
    along *= 0.7 + 0.3 * along * along;
    vec2 share = within - vec2(corner);
    vec2 column = mix(along.xy, along.zw, share.x);

    const mat3 from_grey_orange_green = mat3(1.0, 1.0, 1.0, 1.0, 0.0, -1.0, -0.5, 1.0, -0.5);
    return from_grey_orange_green * (middle + hue * reach * mix(column.x, column.y, share.y)) / 255.0;
}

// The blocks of `side` samples that the bilinear filter touches: one, but for a strip between
// blocks that is one sample wide. Unless it `blends`, the nearer block has that strip.
struct CodebookTaps {
    ivec2 first;
    vec2 next_share;
    int columns;
    int count;
};

CodebookTaps codebook_taps(vec2 position, int side, bool blends) {
    ivec2 first = ivec2((position + (blends ? 0.0 : 0.5)) / float(side));
    vec2 next_share = blends ? max(position - vec2(first * side + side - 1), 0.0) : vec2(0.0);
    ivec2 span = 1 + ivec2(greaterThan(next_share, vec2(0.0)));
    return CodebookTaps(first, next_share, span.x, span.x * span.y);
}

ivec2 codebook_tap_step(CodebookTaps taps, int tap) {
    return ivec2(tap & (taps.columns - 1), tap >> (taps.columns - 1));
}

float codebook_tap_weight(CodebookTaps taps, ivec2 next) {
    vec2 weights = mix(1.0 - taps.next_share, taps.next_share, vec2(next));
    return weights.x * weights.y;
}

// The filtered colour at a position in the level's own samples: sample (i, j) lies at (i, j), and
// positions outside the level repeat its edge. For level 1, halve the tile's position. `correction`
// is the share of the error map to add. `may_have_map` must be a constant.
vec3 codebook_colour(CodebookLevel level, vec2 position, float correction, bool may_have_map, bool blends) {
    vec2 last = vec2(level.area.zw - 1);
    position = clamp(position - vec2(level.area.xy), vec2(0.0), last);
    vec3 base = textureLod(level.atlas, position * level.scales.xy + 0.5 * level.scales.zw, 0.0).rgb;
    vec3 colour = level.contents.x > 0 ? base : vec3(codebook_neutral);

    CodebookTaps taps = codebook_taps(position, 16, blends);
    for (int tap = 0; may_have_map && tap < taps.count * level.contents.z; ++tap) {
        ivec2 next = codebook_tap_step(taps, tap);
        colour += codebook_tap_weight(taps, next) * codebook_detail(level, taps.first + next, position);
    }
#if ERROR_MAPS
    taps = codebook_taps(position, 8, blends);
    for (int tap = 0; tap < (level.contents.w < 0 ? 0 : taps.count); ++tap) {
        ivec2 next = codebook_tap_step(taps, tap);
        colour += correction * codebook_tap_weight(taps, next) *
                  codebook_correction(level, taps.first + next, position);
    }
#endif
    return clamp(colour, 0.0, 1.0);
}

// Where the block at a position comes from: 0 the base alone, 1 a patch, 2 a private match, 3 a
// public match.
int codebook_source(CodebookLevel level, vec2 position) {
    ivec2 block = clamp(ivec2(position + 0.5) - level.area.xy, ivec2(0), level.area.zw - 1) >> 4;
    int number = block.y * (level.area.z >> 4) + block.x;
    uint entry = level.contents.z == 0 ? 0u : codebook_word(level, number >> 3);
    uint bit = 1u << (number & 7);
    if ((entry & bit) == 0u) return 0;
    uint place = codebook_word(level, int(entry >> 16) + bitCount(entry & (bit - 1u) * 0x101u));
    return (place >> 31) != 0u ? 3 : (entry & (bit << 8)) != 0u ? 2 : 1;
}
