noperspective in vec2 v_at_px;
flat in vec4 v_shape;
flat in float v_starts;
flat in vec4 v_colour;

out vec4 o_colour;

void main() {
    // Pieces share out the line between them, or their soft edges would pile up into hard ones.
    vec2 past_end = v_at_px - vec2(v_shape.x, 0.0);
    bool another_has_it = (v_at_px.x < -0.01 && v_starts == 0.0) || (past_end.x > 0.0 && dot(past_end, v_shape.zw) > 0.01);
    float away_px = length(vec2(v_at_px.x - clamp(v_at_px.x, 0.0, v_shape.x), v_at_px.y));
    float cover = clamp(v_shape.y + 0.5 - away_px, 0.0, 1.0);
    o_colour = vec4(v_colour.rgb, another_has_it ? 0.0 : v_colour.a * cover);
}
