uniform mat3 u_ray_from_screen;

out vec3 v_ray;

// One triangle over the whole picture, at the far end of the depth range.
void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    v_ray = u_ray_from_screen * vec3(corner, 1.0);
    gl_Position = vec4(corner, 1.0, 1.0);
}
