layout(location = 0) in vec3 a_old_position;
layout(location = 1) in vec3 a_position;
layout(location = 2) in vec2 a_lattice;
layout(location = 3) in vec2 a_heights_m;  // Old and new.

uniform mat4 u_clip_from_offset;
uniform vec3 u_eye;
uniform float u_fade;
uniform vec3 u_heights_m;    // The lowest ground, the span up to the highest, and the eye.
uniform float u_haze_per_m;  // At the lowest ground.

// Neighbouring batches have different programs, and must still agree on every shared vertex.
invariant gl_Position;

out vec2 v_lattice;
out float v_height_share;
out vec4 v_haze;  // Its light, and how much of the ground it hides.

const float haze_scale_height_m = 2500.0;

// The mean density of the air between two heights, in scale heights above the lowest ground.
float mean_density(float a, float b) {
    float low = max(min(a, b), 0.0);
    float span = max(abs(a - b), 1e-2);
    return exp(-low) * (1.0 - exp(-span)) / span;
}

void main() {
    vec3 offset = mix(a_old_position, a_position, u_fade) - u_eye;
    gl_Position = u_clip_from_offset * vec4(offset, 1.0);

    float above_lowest_m = mix(a_heights_m.x, a_heights_m.y, u_fade) - u_heights_m.x;
    v_lattice = a_lattice;
    v_height_share = above_lowest_m / u_heights_m.y;
#if LIT
    float distance_m = length(offset);
    float density = mean_density(above_lowest_m / haze_scale_height_m,
                                 (u_heights_m.z - u_heights_m.x) / haze_scale_height_m);
    float hidden = 1.0 - exp(-distance_m * density * u_haze_per_m);
    // Thin haze is bluer than thick.
    vec3 tinge = mix(vec3(0.45, 0.62, 0.9), vec3(1.0), hidden);
    v_haze = vec4(haze_colour(offset / max(distance_m, 1e-6)) * tinge * hidden, hidden);
#endif
}
