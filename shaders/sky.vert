// The dome of client/render/sky.cpp. Directions are east, north and up.

uniform mat3 u_clip_from_ray;
uniform vec3 u_columns;  // The first azimuth, the step to the next, and how many close the circle.

out vec3 v_ray;
out vec3 v_light;
// Below the horizon, the blank Earth's own share of that; above it, the light of the sun's disc.
out vec3 v_own_light;

const float pi = 3.14159265;
const vec3 blank_albedo = vec3(0.215, 0.215, 0.125);

// The angle below the level of a ray that grazes this height.
float dip_to(float height_m) { return atan(sqrt(excess(u_air_m.z) - excess(height_m)), earth_m + height_m); }

void main() {
    const int rows = EARTH_ROWS + AIR_ROWS + SPACE_ROWS;
    int row = gl_VertexID % rows;
    float horizon = -dip_to(0.0);
    float air_edge = u_air_m.z > u_air_m.y ? -dip_to(u_air_m.y) : 0.5 * pi;
    float elevation;
    if (row < EARTH_ROWS) {
        elevation = mix(horizon, -0.5 * pi, pow(1.0 - float(row) / (EARTH_ROWS - 1), 3.0));
    } else if (row < EARTH_ROWS + AIR_ROWS) {
        elevation = mix(horizon, air_edge, pow(float(row - EARTH_ROWS) / (AIR_ROWS - 1), 2.5));
    } else {
        elevation = mix(air_edge, 0.5 * pi, float(row + 1 - EARTH_ROWS - AIR_ROWS) / SPACE_ROWS);
    }
    if (row == EARTH_ROWS - 1 || row == EARTH_ROWS) elevation = horizon;
    float azimuth = u_columns.x + u_columns.y * float(gl_VertexID / rows % int(u_columns.z));
    v_ray = vec3(vec2(sin(azimuth), cos(azimuth)) * max(cos(elevation), 0.0), sin(elevation));
    if (abs(elevation) > 0.5 * pi - 1e-5) v_ray = vec3(0.0, 0.0, sign(elevation));
    vec3 clip = u_clip_from_ray * v_ray;
    gl_Position = vec4(clip.xy, 0.0, clip.z);

    float to_earth_m = distance_to_foot(v_ray.z);
    Ray ray = Ray(v_ray.z, dot(v_ray, u_sun), row < EARTH_ROWS ? to_earth_m : 1e12);
    Air air = air_along(ray);
    if (row < EARTH_ROWS) {
        float sine = local_sun(v_ray * to_earth_m).z;
        vec3 ground = blank_albedo * (skylight(sine) + sunlight(0.0, sine) * max(sine, 0.0));
        // From low down it keeps its colour until near the horizon, or it would pass for sky or sea.
        vec4 haze = haze_of(air, ray);
        haze *= mix(mix(0.52, 0.85, pow(haze.a, 6.0)), 1.0, smoothstep(1e4, 6e4, u_air_m.z / u_exaggeration));
        v_light = ground * (1.0 - haze.a) + haze.rgb;
        v_own_light = ground * (1.0 - haze.a);
    } else {
        v_light = shoulder(air.light);
        v_own_light = u_sunlight * sun_transmittance(u_air_m.z / u_exaggeration, densities(u_air_m.z / u_exaggeration), v_ray.z);
    }
}
