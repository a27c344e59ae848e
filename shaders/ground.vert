layout(location = 0) in vec3 a_old_position;
layout(location = 1) in vec3 a_position;
layout(location = 2) in vec4 a_lattices;  // The imagery's, and that of the heights.
layout(location = 3) in vec2 a_heights_m;  // Old and new.

uniform mat4 u_clip_from_offset;
uniform vec3 u_eye;
uniform float u_fade;
uniform float u_lowest_m;
uniform float u_relief_m;

// Neighbouring batches have different programs, and must still agree on every shared vertex.
invariant gl_Position;

out vec2 v_lattice;
#if TWO_LATTICES
out vec2 v_heights_lattice;
#endif
#if CLIPPED
centroid out vec4 v_clipped_lattices;
#endif
out float v_height_share;
#if LIT
BY_SUN out vec3 v_sun;  // East, north and up.
out vec3 v_sunlight;
BY_SUN out vec4 v_skylight;  // And how much brighter the sky is on the sun's side.
out vec4 v_haze;      // Its light, and how much of the ground it hides.
#endif
#if WALLS
out vec3 v_offset_m;
#endif
#if CONTOURS
out float v_true_height_m;
#endif
#if SHADOW_TAPS > 0
uniform mat3 u_light_from_offset;
out vec3 v_in_light_m;
#endif

void main() {
    vec3 offset = mix(a_old_position, a_position, u_fade) - u_eye;
    gl_Position = u_clip_from_offset * vec4(offset, 1.0);

    float height_m = mix(a_heights_m.x, a_heights_m.y, u_fade);
    v_lattice = a_lattices.xy;
#if TWO_LATTICES
    v_heights_lattice = a_lattices.zw;
#endif
#if CLIPPED
    v_clipped_lattices = a_lattices;
#endif
    v_height_share = (height_m - u_lowest_m) / u_relief_m;
#if LIT
    float in_air_m = max(height_m - u_air_m.x, 0.0);
    v_sun = local_sun(offset);
    v_sunlight = sunlight(in_air_m / u_exaggeration, v_sun.z);
    // This keeps the relief readable in the shade, and after dark.
    float sidelight = mix(0.75, 0.2, smoothstep(-0.1, 0.6, v_sun.z));
    v_skylight = vec4(skylight(v_sun.z), sidelight / max(length(v_sun.xy), 0.3));

    // The rise that joins the two heights on the air's sphere, whatever shape the world has.
    float distance_m = max(length(offset), 1e-3);
    float rise = (excess(in_air_m) - excess(u_air_m.z) - distance_m * distance_m) /
                 (2.0 * (earth_m + u_air_m.z) * distance_m);
    Ray ray = Ray(clamp(rise, -1.0, 1.0), dot(offset, u_sun) / distance_m, distance_m);
    v_haze = haze_of(air_along(ray), ray);
#endif
#if WALLS
    v_offset_m = offset;
#endif
#if CONTOURS
    v_true_height_m = height_m / u_exaggeration;
#endif
#if SHADOW_TAPS > 0
    v_in_light_m = u_light_from_offset * offset;
#endif
}
