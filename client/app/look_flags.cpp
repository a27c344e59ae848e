#include "client/app/look_flags.hpp"

namespace overfly::app {

void add_look_flags(Flags& flags, ui::Tuning& tuning) {
    flags.group("Picture");
    flags.toggle("--plain", "Imagery alone on magenta: no light, haze or sky",
                 [&] { tuning.look.plain = true; });
    flags.number("--exaggeration", "FACTOR", "Draw heights this many times as high (default 1)",
                 0.1, 100, tuning.terrain.exaggeration);
}

}  // namespace overfly::app
