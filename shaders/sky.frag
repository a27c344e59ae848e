// Along the sides of the data and up, from its middle, in its radii.
uniform mat3 u_radii_from_ray;
uniform vec3 u_eye_radii;
uniform vec3 u_footprint;  // Half of the data's size along those sides, and 1 if the plain has a pattern.

in vec3 v_ray;
in vec3 v_light;
in vec3 v_own_light;

out vec4 o_colour;

const float sun_radius = 0.00465;

// Four octaves of value noise, each within ±0.5.
vec4 octaves(vec4 x, vec4 y) {
    vec4 s = smoothstep(0.0, 1.0, fract(x));
    vec4 t = smoothstep(0.0, 1.0, fract(y));
    vec4 west = fract(floor(x) * 0.3183) * 17.0 + 3.1;
    vec4 east = fract((floor(x) + 1.0) * 0.3183) * 17.0 + 3.1;
    vec4 south = fract(floor(y) * 0.3679) * 13.0 + 5.7;
    vec4 north = fract((floor(y) + 1.0) * 0.3679) * 13.0 + 5.7;
    return mix(mix(fract(west * west * south), fract(east * east * south), s),
               mix(fract(west * west * north), fract(east * east * north), s), t) - 0.5;
}

// How much lighter than plain the blank Earth is. Soft patches give it depth and show motion, and
// it darkens toward the data, which so seems to rest on it.
vec3 plain_pattern(vec3 ray) {
    vec2 at = (u_eye_radii + u_radii_from_ray * ray * distance_to_foot(ray.z)).xy;
    const vec4 frequencies = vec4(0.4, 2.1, 8.3, 33.0);
    const vec4 cosines = vec4(0.8, 0.28, -0.6, 0.92);
    const vec4 sines = vec4(0.6, 0.96, 0.8, -0.39);
    vec2 per_px = fwidth(at);
    vec4 noise = octaves(frequencies * (cosines * at.x + sines * at.y), frequencies * (cosines * at.y - sines * at.x)) *
                 clamp(1.0 - 1.5 * max(per_px.x, per_px.y) * frequencies, 0.0, 1.0);
    vec3 patches = dot(noise, vec4(0.42, 0.46, 0.4, 0.3)) * vec3(1.25, 0.9, 0.95);
    vec2 outside = abs(at) - 0.7 * u_footprint.xy;
    float away = length(max(outside, 0.0)) + min(max(outside.x, outside.y), 0.0);
    return u_footprint.z * ((1.0 + patches) * mix(0.5, 1.0, smoothstep(0.0, 0.6, away)) - 1.0);
}

void main() {
    vec3 ray = normalize(v_ray);
#if BELOW_HORIZON
    vec3 colour = v_light + v_own_light * plain_pattern(ray);
#else
    float off = length(ray - u_sun) / sun_radius;
    float disc = clamp((1.0 - off) / max(fwidth(off), 1e-6) + 0.5, 0.0, 1.0);
    vec3 glare = v_own_light * (60.0 * disc + max(9.0 / (1.0 + off * off) - 0.001, 0.0));
    vec3 colour = v_light + (1.0 - v_light) * glare / (1.0 + glare);
#endif

    // Half a step of noise hides the bands that 8 bits leave in so smooth a gradient.
    o_colour = vec4(colour + (pixel_noise() - 0.5) * (0.008 * sqrt(max(colour, 0.0))), 1.0);
}
