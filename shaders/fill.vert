layout(location = 0) in vec3 a_old_position;
layout(location = 1) in vec3 a_position;
layout(location = 2) in vec4 a_colour;

uniform mat4 u_clip_from_offset;
uniform vec3 u_eye;
uniform float u_fade;

flat out vec4 v_colour;

void main() {
    // A little nearer than the ground in which it lies.
    gl_Position = u_clip_from_offset * vec4(0.999 * (mix(a_old_position, a_position, u_fade) - u_eye), 1.0);
    v_colour = vec4(to_linear(a_colour.rgb), a_colour.a);
}
