// What the ground and the sky share. Directions are east, north and up. Light is linear; a gamma of
// 2 stands in for sRGB's curve, because a square root is cheap on a software renderer.

uniform vec3 u_sun;

vec3 to_display(vec3 linear) { return sqrt(linear); }
vec3 to_linear(vec3 display) { return display * display; }

// What distant things fade to: brighter and warmer toward the sun.
vec3 haze_colour(vec3 ray) {
    float sunward = max(dot(ray, u_sun), 0.0);
    return mix(vec3(0.55, 0.69, 0.83), vec3(0.92, 0.87, 0.78), sunward * sunward * sunward);
}
