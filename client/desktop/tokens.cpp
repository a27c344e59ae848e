#include "client/desktop/tokens.hpp"

#include "client/desktop/address.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"

namespace overfly::desktop {

std::string Tokens::of(const std::string& source) const {
    auto found = by_origin_.find(origin_of(source));
    if (found == by_origin_.end()) found = by_origin_.find("");
    return found == by_origin_.end() ? "" : found->second;
}

void Tokens::set(const std::string& source, const std::string& token) {
    const std::string origin = origin_of(source);
    if (!origin.empty() && !trimmed(token).empty()) by_origin_[origin] = trimmed(token);
}

std::string origin_of(const std::string& source) try {
    const std::optional<Address> address = parse_address(source);
    return address ? address->origin() : "";
} catch (const Error&) {
    return "";
}

}  // namespace overfly::desktop
