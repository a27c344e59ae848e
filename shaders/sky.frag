// The grid's cells count east, north and up from the middle of the data.
uniform mat3 u_cells_from_ray;
uniform vec3 u_eye_cells;
uniform float u_grid_cells;  // How far it reaches.

in vec3 v_ray;
in vec3 v_light;
in vec3 v_grid_light;
in vec3 v_sun_light;

out vec4 o_colour;

const float sun_radius = 0.00465;

float grid_cover(vec3 ray) {
    vec3 at = u_eye_cells + u_cells_from_ray * ray * distance_to_foot(ray.z);
    vec2 cells_per_px = fwidth(at.xy) + 1e-9;
    vec2 lines = max(1.0 - abs(fract(at.xy + 0.5) - 0.5) / cells_per_px, 0.0) * max(1.0 - 8.0 * cells_per_px, 0.0);
    return max(lines.x, lines.y) * max(1.0 - length(at) / u_grid_cells, 0.0);
}

void main() {
    vec3 ray = normalize(v_ray);
    float off = length(ray - u_sun) / sun_radius;
    float disc = clamp((1.0 - off) / max(fwidth(off), 1e-6) + 0.5, 0.0, 1.0);
    vec3 glare = v_sun_light * (60.0 * disc + max(9.0 / (1.0 + off * off) - 0.001, 0.0));
    vec3 colour = v_light + v_grid_light * grid_cover(ray) + (1.0 - v_light) * glare / (1.0 + glare);

    // Half a step of noise hides the bands that 8 bits leave in so smooth a gradient.
    o_colour = vec4(colour + (pixel_noise() - 0.5) * (0.008 * sqrt(max(colour, 0.0))), 1.0);
}
