// Light, sky and haze, shared by the ground and the sky. Colours are linear; a gamma of 2 stands in
// for sRGB's curve, because a square root is cheap on a software renderer.

uniform vec3 u_up;              // At the eye, in the scene's axes.
uniform vec3 u_sun;             // Toward the sun, in the scene's axes.
uniform float u_haze_per_m;     // Extinction at the eye's height.
uniform float u_air_above;      // The share of the atmosphere that is above the eye.

const float haze_scale_height_m = 2500.0;

vec3 to_display(vec3 linear) { return sqrt(linear); }
vec3 to_linear(vec3 display) { return display * display; }

// What distant things fade to: brighter and warmer toward the sun.
vec3 haze_colour(vec3 ray) {
    float sunward = max(dot(ray, u_sun), 0.0);
    return mix(vec3(0.56, 0.67, 0.81), vec3(0.92, 0.87, 0.78), sunward * sunward * sunward);
}
