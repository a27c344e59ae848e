uniform float u_air_above;    // From 1 at sea level to 0 in space.
uniform float u_horizon_dip;  // The sine of the horizon's angle below the level.

in vec3 v_ray;

out vec4 o_colour;

void main() {
    vec3 ray = normalize(v_ray);
    float rise = ray.z + u_horizon_dip;

    float thickness = 0.002 + 0.10 * u_air_above;
    float clear = 1.0 - thickness / (thickness + max(rise, 0.0));
    vec3 sky = mix(haze_colour(ray), vec3(0.045, 0.20, 0.58) * u_air_above, clear);
    sky += vec3(1.0, 0.9, 0.7) * (0.0003 / (1.0002 - dot(ray, u_sun)));

    // Where there is no data, the Earth is a plain mist.
    float depth = 1.0 - 0.3 / (0.3 + max(-rise, 0.0));
    o_colour = vec4(to_display(mix(sky, vec3(0.10, 0.15, 0.22), depth)), 1.0);
}
