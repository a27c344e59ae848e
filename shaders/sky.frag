in vec3 v_ray;

out vec4 o_colour;

void main() {
    vec3 ray = normalize(v_ray);
    float rise = dot(ray, u_up);
    vec3 haze = haze_colour(ray);

    float clear = 1.0 - 0.09 / (0.09 + max(rise, 0.0));
    vec3 sky = mix(haze, vec3(0.07, 0.19, 0.55), clear);
    float from_sun = 1.0 - dot(ray, u_sun);
    sky += vec3(1.0, 0.9, 0.7) * (0.0003 / (0.0002 + from_sun));

    // Where there is no data, the ground is a plain mist.
    float depth = 1.0 - 0.35 / (0.35 + max(-rise, 0.0));
    vec3 colour = mix(sky, vec3(0.17, 0.22, 0.29), depth);
    o_colour = vec4(to_display(colour * mix(0.02, 1.0, u_air_above)), 1.0);
}
