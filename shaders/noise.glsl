// From 0 to 1, evenly spread over any few neighbouring pixels.
float pixel_noise() { return fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))); }
