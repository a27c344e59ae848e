// Each piece of a line, from one knot to the next, is four vertices around a capsule on screen.

uniform samplerBuffer u_knots;  // Three texels each; see client/render/line_pass.cpp.
uniform mat4 u_clip_from_offset;
uniform vec3 u_eye;
uniform float u_fade;
uniform vec3 u_lens_px;  // Half the picture's width and height, and the focal length.
uniform float u_resolution;
uniform float u_casing;  // 1 for the dark pass, and 0 for the coloured one over it.

noperspective out vec2 v_at_px;  // Along the piece and across it, from its start.
flat out vec4 v_shape;           // Its length, its radius, and the way on from its end.
flat out float v_starts;
flat out vec4 v_colour;

const float casing_px = 1.25;

vec3 offset_of(int knot) {
    return mix(texelFetch(u_knots, 3 * knot).xyz, texelFetch(u_knots, 3 * knot + 1).xyz, u_fade) - u_eye;
}

vec2 unit(vec2 direction) {
    return dot(direction, direction) > 1e-30 ? normalize(direction) : vec2(1.0, 0.0);
}

// On screen, and right even if the second point is behind the eye.
vec2 heading(vec4 from, vec4 to) {
    return unit((to.xy * from.w - from.xy * to.w) * u_lens_px.xy * sign(from.w));
}

// The shares of a piece between which it is past the near plane, and not far off the picture.
vec2 visible_part(vec4 a, vec4 b) {
    vec2 part = vec2(0.0, 1.0);
    const vec4 planes[5] = vec4[](vec4(0, 0, 1, 1), vec4(1, 0, 0, 2), vec4(-1, 0, 0, 2), vec4(0, 1, 0, 2), vec4(0, -1, 0, 2));
    for (int i = 0; i < 5; ++i) {
        float from = dot(a, planes[i]);
        float to = dot(b, planes[i]);
        if (from < 0.0) part.x = max(part.x, to < 0.0 ? 2.0 : from / (from - to));
        if (to < 0.0 && from >= 0.0) part.y = min(part.y, from / (from - to));
    }
    return part;
}

void main() {
    int knot = gl_VertexID >> 2;
    int ends = int(texelFetch(u_knots, 3 * knot).w);
    vec4 normal_and_colour = texelFetch(u_knots, 3 * knot + 2);
    vec3 start = offset_of(knot);
    vec3 end = offset_of(knot + 1);
    vec4 a = u_clip_from_offset * vec4(start, 1.0);
    vec4 b = u_clip_from_offset * vec4(end, 1.0);
    vec2 along = heading(a, b) * sign(a.w);
    vec2 onward = heading(b, u_clip_from_offset * vec4(offset_of(knot + 2), 1.0));
    vec2 part = visible_part(a, b);
    vec4 first = mix(a, b, part.x);
    vec4 last = mix(a, b, part.y);
    float length_px = length((last.xy / last.w - first.xy / first.w) * u_lens_px.xy);

    float radius_px = 0.5 * texelFetch(u_knots, 3 * knot + 1).w + u_casing * casing_px;
    float reach_px = radius_px + 0.5 / u_resolution;
    bool at_end = (gl_VertexID & 2) != 0;
    // A start is covered by the piece before it, but for a margin against rounding.
    vec2 corner_px = vec2(at_end ? reach_px : (ends & 1) != 0 ? -reach_px : -0.5, (gl_VertexID & 1) != 0 ? reach_px : -reach_px);
    mat2 frame = mat2(along, -along.y, along.x);

    // The line lies in the ground, whose near side would hide half of it. So each corner is drawn as
    // near as the triangle's plane is there, and a little more for the triangles around it.
    vec3 offset = mix(start, end, at_end ? part.y : part.x);
    vec4 here = at_end ? last : first;
    vec2 outward = heading(here, here + u_clip_from_offset * vec4(normal_and_colour.xyz * here.w, 0.0));
    float lift_px = max(-dot(frame * corner_px, outward), 0.0) + 1.0;
    float facing = -dot(normalize(offset), normal_and_colour.xyz);
    float pull = min((2.0 * reach_px + (facing > 0.0 ? lift_px / facing : 0.0)) / u_lens_px.z + 1e-3, 0.2);
    vec4 pulled = u_clip_from_offset * vec4(offset * (1.0 - pull), 1.0);
    gl_Position = vec4(here.xy / here.w + frame * corner_px / u_lens_px.xy, max(pulled.z / pulled.w, -1.0), 1.0);
    if (part.x > part.y) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);

    v_at_px = (corner_px + vec2(at_end ? length_px : 0.0, 0.0)) * u_resolution;
    v_shape = vec4(vec2(length_px, radius_px) * u_resolution, (ends & 2) != 0 ? vec2(0.0) : onward * frame);
    v_starts = float(ends & 1);
    vec3 colour = to_linear(unpackUnorm4x8(uint(normal_and_colour.w)).rgb);
    v_colour = mix(vec4(colour, 1.0), vec4(0.02 * colour + 0.002, 0.88), u_casing);
}
