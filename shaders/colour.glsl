// sRGB's own curve, to a twentieth of a grey level; pow() is slow in software. The way back is the
// canvas's job.
vec3 to_linear(vec3 c) {
    vec3 curve = ((((0.0789801 * c - 0.2863338) * c + 0.6486746) * c + 0.5260459) * c + 0.0318329) * c + 0.0009523;
    return mix(curve, c * (1.0 / 12.92), lessThan(c, vec3(0.04045)));
}
