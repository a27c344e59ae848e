uniform sampler2D u_normals;
uniform sampler2D u_old_normals;
uniform sampler2D u_imagery_coverage;
uniform sampler2D u_heights_coverage;
// For the imagery, its old page, and each of those: the offsets and the scale from the lattice, and
// its side, or 0 if not bound.
uniform vec4 u_maps[6];
uniform vec4 u_valid[2];  // The rectangles outside which imagery and heights are absent.
uniform float u_fade;

in vec2 v_lattice;
in float v_height_share;
#if LIT
in vec3 v_sun;
in vec3 v_sunlight;
in vec4 v_skylight;
in vec4 v_haze;
#endif
#if SHADOW_TAPS > 0
in vec3 v_in_light_m;
#endif

out vec4 o_colour;

vec2 mapped(vec4 map) { return v_lattice * map.z + map.xy; }

vec2 tilt(sampler2D page, vec4 map) {
    vec2 root = (texture(page, mapped(map)).xy * 255.0 - 128.0) / 127.0;
    return root * abs(root);
}

// A coverage mask has a bit a texel.
float covered(sampler2D coverage, ivec2 texel, int side) {
    texel = clamp(texel, 0, side - 1);
    int bits = int(texelFetch(coverage, ivec2(texel.x >> 3, texel.y), 0).r * 255.0 + 0.5);
    return float((bits >> (texel.x & 7)) & 1);
}

bool inside(vec4 valid) {
    return all(greaterThanEqual(v_lattice, valid.xy)) && all(lessThanEqual(v_lattice, valid.zw));
}

float covered_share(sampler2D coverage, vec4 map) {
    vec2 at = mapped(map) * map.w - 0.5;
    float share = map.w == 0.0 ? 1.0 : 0.0;
    for (int tap = 0; tap < (map.w == 0.0 ? 0 : 4); ++tap) {
        ivec2 next = ivec2(tap & 1, tap >> 1);
        vec2 weights = mix(1.0 - fract(at), fract(at), vec2(next));
        share += weights.x * weights.y * covered(coverage, ivec2(floor(at)) + next, int(map.w));
    }
    return share;
}

// About how many pixels this one lies within an edge of the data.
float margin_px(vec4 valid, float share) {
    vec2 sides = min(v_lattice - valid.xy, valid.zw - v_lattice) / (fwidth(v_lattice) + 1e-9);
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
// Level ground gets 1 from the default sun, so that it shows the imagery as it is.
vec3 light() {
#if NORMALS_FADE
    vec2 lean = mix(tilt(u_old_normals, u_maps[3]), tilt(u_normals, u_maps[2]), u_fade);
#elif NORMALS
    vec2 lean = tilt(u_normals, u_maps[2]);
#else
    vec2 lean = vec2(0.0);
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
    Relief relief = relief_at(v_lattice, u_maps[2], u_maps[3], u_fade, inside(u_valid[1]));
#endif
#if RAGGED
    vec2 shares = vec2(covered_share(u_imagery_coverage, u_maps[4]), covered_share(u_heights_coverage, u_maps[5]));
    bool has_imagery = inside(u_valid[0]) && shares.x >= 0.5;
    bool has_heights = inside(u_valid[1]) && shares.y >= 0.5;
    if (has_heights && !has_imagery) colour = height_tint();
#if LIT
    // The edge of the data is often the skyline, so it keeps its share of the pixel's samples.
    float cover = clamp(max(margin_px(u_valid[0], shares.x), margin_px(u_valid[1], shares.y)) + 0.5, 0.0, 1.0);
    int samples = int(cover * float(max(gl_NumSamples, 1)) + 0.5);
    gl_SampleMask[0] = (1 << samples) - 1;
    if (samples == 0) discard;
#else
    if (!has_imagery && !has_heights) discard;
#endif
#endif
#if LIT
#if SLOPES
    colour = slope_shaded(colour, relief);
#endif
    colour = reflected(to_linear(colour), shine);
#if CONTOURS
    colour = contoured(colour, relief, shine);
#endif
    // From below, the ground is a plain dark sheet.
    if (!gl_FrontFacing) colour = 0.12 * v_skylight.rgb;
    colour = colour * (1.0 - v_haze.a) + v_haze.rgb;
#endif
#if !DEPTH_ONLY
    o_colour = vec4(colour, 1.0);
#endif
}
