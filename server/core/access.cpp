#include "server/core/access.hpp"

#include <openssl/crypto.h>
#include <openssl/sha.h>
#include <unistd.h>

#include "common/base/error.hpp"
#include "server/core/settings.hpp"

namespace overfly::server {

Access::Access(const std::map<std::string, std::vector<std::string>>& tokens) {
    for (const auto& [dataset, list] : tokens) {
        for (const std::string& token : list) digests_.emplace(dataset, digest(token));
    }
}

Access::Digest Access::digest(std::string_view token) {
    Digest result;
    if (!SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(),
                result.data())) {
        throw Error("OpenSSL cannot compute SHA-256");
    }
    return result;
}

bool Access::admits(const std::string& dataset, const Digest& token) const {
    bool guarded = false;
    bool matched = false;
    for (const std::string& name : {dataset, std::string(every_dataset)}) {
        const auto [begin, end] = digests_.equal_range(name);
        for (auto entry = begin; entry != end; ++entry) {
            guarded = true;
            matched |= CRYPTO_memcmp(entry->second.data(), token.data(), token.size()) == 0;
        }
    }
    return !guarded || matched;
}

std::string random_token() {
    std::array<std::uint64_t, 2> bits{};
    if (getentropy(bits.data(), sizeof bits) != 0) throw Error("the system has no random numbers");
    return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

}  // namespace overfly::server
