uniform sampler2D u_normals;
uniform sampler2D u_old_normals;
uniform sampler2D u_imagery_coverage;
uniform sampler2D u_heights_coverage;
// For the imagery, its old tile, and each of those: the offsets and the scale from the lattice, and
// its side, or 0 if not bound.
uniform vec4 u_maps[6];
uniform vec4 u_valid[2];  // The rectangles outside which imagery and heights are absent.
uniform bvec2 u_edges;    // Whether the ground goes on as far as each of the two does.
uniform vec4 u_clips[2];  // On each one's lattice, the rectangle that this pass draws.
uniform float u_fade;

in vec2 v_lattice;
#if TWO_LATTICES
in vec2 v_heights_lattice;
#else
#define v_heights_lattice v_lattice
#endif
#if CLIPPED
// Within the triangle even where the pixel's centre is not, so that some pass draws every sample.
centroid in vec4 v_clipped_lattices;
#endif
in float v_height_share;
#if LIT
BY_SUN in vec3 v_sun;
in vec3 v_sunlight;
BY_SUN in vec4 v_skylight;
in vec4 v_haze;
#endif
#if WALLS
in vec3 v_offset_m;
#endif
#if SHADOW_TAPS > 0
in vec3 v_in_light_m;
#endif

out vec4 o_colour;

vec2 mapped(vec2 lattice, vec4 map) { return lattice * map.z + map.xy; }

// Each part is the signed square root of the normal's.
vec2 tilt_root(sampler2D tile, vec4 map) { return texture(tile, mapped(v_heights_lattice, map)).xy * (255.0 / 127.0) - 128.0 / 127.0; }

vec2 tilt(vec2 root) { return root * abs(root); }

// Four flags in a row, from a coverage mask, which has a bit a texel.
vec4 covered(sampler2D coverage, ivec4 columns, int row) {
    int first = columns.x >> 3;
    int bits = int(texelFetch(coverage, ivec2(first, row), 0).r * 255.0 + 0.5) |
               int(texelFetch(coverage, ivec2(columns.w >> 3, row), 0).r * 255.0 + 0.5) << 8;
    return vec4((ivec4(bits) >> (columns - 8 * first)) & 1);
}

vec4 b_spline(float t) {
    vec2 s = vec2(1.0 - t, t);
    vec2 cubes = s * s * s;
    return vec4(cubes.x, 4.0 - 6.0 * s.yx * s.yx + 3.0 * cubes.yx, cubes.y) / 6.0;
}

bool inside(vec2 lattice, vec4 rect) {
    return all(greaterThanEqual(lattice, rect.xy)) && all(lessThanEqual(lattice, rect.zw));
}

// The mask as a smooth surface, whose line at a half has no stairs.
float covered_share(sampler2D coverage, vec2 lattice, vec4 map) {
    vec2 at = mapped(lattice, map) * map.w - 0.5;
    ivec2 corner = ivec2(floor(at));
    int last = max(int(map.w) - 1, 0);
    ivec4 columns = clamp(corner.x + ivec4(-1, 0, 1, 2), 0, last);
    vec4 across = b_spline(fract(at.x));
    vec4 down = b_spline(fract(at.y));
    float share = map.w == 0.0 ? 1.0 : 0.0;
    for (int row = 0; row < (map.w == 0.0 ? 0 : 4); ++row) {
        share += down.x * dot(across, covered(coverage, columns, clamp(corner.y + row - 1, 0, last)));
        down = down.yzwx;
    }
    return share;
}

// About how many pixels this one lies within an edge of the data.
float margin_px(vec2 lattice, vec4 valid, float share) {
    vec2 sides = min(lattice - valid.xy, valid.zw - lattice) / (fwidth(lattice) + 1e-9);
    return min(min(sides.x, sides.y), (share - 0.5) / (fwidth(share) + 1e-6));
}

// Green lowlands, through ochre and grey rock, to white.
vec3 height_tint() {
    float share = clamp(v_height_share, 0.0, 1.0);
    vec3 tint = mix(vec3(0.33, 0.50, 0.31), vec3(0.64, 0.67, 0.42), smoothstep(0.0, 0.35, share));
    tint = mix(tint, vec3(0.66, 0.55, 0.40), smoothstep(0.3, 0.6, share));
    tint = mix(tint, vec3(0.62, 0.60, 0.58), smoothstep(0.55, 0.8, share));
    return mix(tint, vec3(0.92, 0.92, 0.93), smoothstep(0.78, 1.0, share));
}

#if LIT
// The samples at the top and the foot of a wall have the wall's normal. Seen from near, that would
// spill onto the roof and the street, so there the triangle's own normal takes over.
vec2 kept_to_walls(vec2 lean, vec2 root, vec4 map) {
#if WALLS
    vec3 facet = cross(dFdx(v_offset_m), dFdy(v_offset_m));
    vec2 facet_lean = facet.xy * sign(facet.z) * inversesqrt(dot(facet, facet) + 1e-30);
    vec2 texels = vec2(length(dFdx(v_heights_lattice)), length(dFdy(v_heights_lattice))) * (map.z * map.w) + 1e-9;
    vec2 bends = vec2(length(dFdx(root)), length(dFdy(root))) / texels;
    float share = clamp(4.0 * max(bends.x, bends.y) - 1.0, 0.0, 1.0) *
                  clamp(2.0 - 2.5 * min(texels.x, texels.y), 0.0, 1.0) *
                  clamp(6.0 * (length(lean) - length(facet_lean)) - 0.6, 0.0, 1.0);
    // A wall keeps its own steepness, which the level samples beside it would dilute in stripes.
    float wall = clamp(20.0 * length(facet_lean) - 18.6, 0.0, 1.0);
    return mix(lean, facet_lean, share) * mix(1.0, max(length(facet_lean) / max(length(lean), 0.3), 1.0), wall);
#else
    return lean;
#endif
}

// Level ground gets 1 from the default sun, so that it shows the imagery as it is.
vec3 light() {
#if NORMALS
    vec2 root = tilt_root(u_normals, u_maps[2]);
    vec2 lean = kept_to_walls(tilt(root), root, u_maps[2]);
#else
    vec2 lean = vec2(0.0);
#endif
#if NORMALS_FADE
    vec2 old_root = tilt_root(u_old_normals, u_maps[3]);
    lean = mix(kept_to_walls(tilt(old_root), old_root, u_maps[3]), lean, u_fade);
#endif
    vec3 normal = vec3(lean, sqrt(max(1.0 - dot(lean, lean), 0.0)));
    float facing = max(dot(normal, v_sun), 0.0);
#if SHADOW_TAPS > 0
    facing *= sun_share(v_in_light_m);
#endif
    float sky_share = 0.5 + 0.5 * normal.z + v_skylight.a * dot(lean, v_sun.xy);
    return v_skylight.rgb * sky_share + v_sunlight * facing;
}

// Light above 1 brings a colour toward white and never past it, so snow and rock keep their grain.
vec3 reflected(vec3 albedo, vec3 shine) {
    return albedo * shine / (1.0 + albedo * max(shine - 1.0, 0.0));
}
#endif

void main() {
#if IMAGERY
    vec3 colour = imagery_colour(v_lattice, u_maps[0], u_maps[1], u_fade);
#elif WIREFRAME || DEPTH_ONLY
    vec3 colour = vec3(0.05);
#else
    vec3 colour = height_tint();
#endif
#if LIT
    vec3 shine = light();
#endif
#if CONTOURS || SLOPES
    Relief relief = relief_at(v_heights_lattice, u_maps[2], u_maps[3], u_fade, inside(v_heights_lattice, u_valid[1]));
#endif
#if RAGGED
    vec2 shares = vec2(covered_share(u_imagery_coverage, v_lattice, u_maps[4]),
                       covered_share(u_heights_coverage, v_heights_lattice, u_maps[5]));
    // Heights of the same ground overhang ragged imagery by a sample or so, which is no fringe to draw.
    if (u_maps[4].w > 0.0 && shares.y < 0.9999) shares.y = 0.0;
    shares *= vec2(u_edges);
    bool has_imagery = inside(v_lattice, u_valid[0]) && shares.x >= 0.5;
    bool has_heights = inside(v_heights_lattice, u_valid[1]) && shares.y >= 0.5;
    if (has_heights && !has_imagery && u_edges.x) colour = height_tint();
#if LIT
    // The edge of the data is often the skyline, so it keeps its share of the pixel's samples.
    float within_px = max(margin_px(v_lattice, u_valid[0], shares.x), margin_px(v_heights_lattice, u_valid[1], shares.y));
    float cover = clamp(within_px + 0.5, 0.0, 1.0);
    int samples = int(cover * float(max(gl_NumSamples, 1)) + 0.5);
    gl_SampleMask[0] = (1 << samples) - 1;
    if (samples == 0) discard;
#else
    if (!has_imagery && !has_heights) discard;
#endif
#endif
#if CLIPPED
    if (!inside(v_clipped_lattices.xy, u_clips[0]) || !inside(v_clipped_lattices.zw, u_clips[1])) discard;
#endif
#if LIT
#if SLOPES
    colour = slope_shaded(colour, relief);
#endif
    vec3 albedo = to_linear(colour);
    colour = reflected(albedo, shine);
#if CONTOURS
    colour = contoured(colour, relief, shine);
#endif
    // From below, the ground is a plain dark sheet.
    if (!gl_FrontFacing) colour = 0.12 * v_skylight.rgb;
    // Even thin haze would turn the darkest ground blue, such as the forests of satellite pictures.
    vec4 haze = v_haze * mix(min(0.2 + 10.0 * albedo.g, 1.0), 1.0, min(1.6 * v_haze.a, 1.0));
    colour = colour * (1.0 - haze.a) + haze.rgb;
#endif
#if !DEPTH_ONLY
    o_colour = vec4(colour, 1.0);
#endif
}
