#include "tests/fuzz/targets.hpp"

#include "common/base/error.hpp"

namespace overfly::fuzz {

bool Target::accepts(ByteSpan input) const {
    try {
        parse(input);
        return true;
    } catch (const Error&) {
        return false;
    }
}

std::vector<Target> all_targets() {
    std::vector<Target> all = wire_targets();
    for (const Target& target : format_targets()) all.push_back(target);
    for (const Target& target : codebook_targets()) all.push_back(target);
    for (const Target& target : text_targets()) all.push_back(target);
    return all;
}

void require(bool promise, const char* what) {
    if (!promise) throw std::logic_error(what);
}

}  // namespace overfly::fuzz
