// Reads the cascaded shadow maps of client/render/shadow_maps.cpp.

uniform sampler2DArrayShadow u_shadow_maps;
uniform float u_shadow_texel;
// From the light's axes around the eye to each map. The fourth parts are how far the cascade
// reaches, which is 0 past the last, and its layer.
uniform vec4 u_cascade_scales[CASCADES];
uniform vec4 u_cascade_offsets[CASCADES];

// Past this share of its reach, a cascade gives way to the next.
const float cascade_rim = 0.8;

float map_share(vec3 at, float layer) {
#if SHADOW_TAPS == 1
    return texture(u_shadow_maps, vec4(at.xy, layer, at.z));
#else
    // Four bilinear taps, placed to make a tent three texels wide.
    vec2 texel = at.xy / u_shadow_texel;
    vec2 corner = floor(texel + 0.5);
    vec2 part = texel + 0.5 - corner;
    vec4 weights = vec4(3.0 - 2.0 * part, 1.0 + 2.0 * part);
    vec4 taps = (corner.xyxy - 0.5 + vec4((2.0 - part) / weights.xy - 1.0, part / weights.zw + 1.0)) * u_shadow_texel;
    return (weights.x * weights.y * texture(u_shadow_maps, vec4(taps.xy, layer, at.z)) +
            weights.z * weights.y * texture(u_shadow_maps, vec4(taps.zy, layer, at.z)) +
            weights.x * weights.w * texture(u_shadow_maps, vec4(taps.xw, layer, at.z)) +
            weights.z * weights.w * texture(u_shadow_maps, vec4(taps.zw, layer, at.z))) / 16.0;
#endif
}

// The nearest cascade that reaches past a distance. A software renderer indexes arrays slowly.
void find_cascade(float distance_m, out vec4 scale, out vec4 offset) {
    scale = vec4(0.0);
    offset = vec4(0.0);
    for (int i = CASCADES - 1; i >= 0; --i) {
        bool holds = distance_m < u_cascade_scales[i].w;
        scale = holds ? u_cascade_scales[i] : scale;
        offset = holds ? u_cascade_offsets[i] : offset;
    }
}

float cascade_share(vec3 in_light_m, vec4 scale, vec4 offset) {
    float share = map_share(in_light_m * scale.xyz + offset.xyz, offset.w);
    return scale.w > 0.0 ? share : 1.0;
}

// How much of the sun reaches an offset from the eye, in the light's axes.
float sun_share(vec3 in_light_m) {
    float distance_m = length(in_light_m);
    vec4 scale, offset;
#if SHADOW_TAPS == 1
    // With one tap, the pixels of a rim are shared out between its two cascades.
    find_cascade(distance_m / mix(cascade_rim, 1.0, pixel_noise()), scale, offset);
    return cascade_share(in_light_m, scale, offset);
#else
    find_cascade(distance_m, scale, offset);
    float share = cascade_share(in_light_m, scale, offset);
    float onward = (distance_m / max(scale.w, 1e-3) - cascade_rim) / (1.0 - cascade_rim);
    find_cascade(distance_m / cascade_rim, scale, offset);
    // A loop, not a branch: a software renderer skips only the former.
    for (; onward > 0.0; onward = 0.0) {
        share = mix(share, cascade_share(in_light_m, scale, offset), min(onward, 1.0));
    }
    return share;
#endif
}
