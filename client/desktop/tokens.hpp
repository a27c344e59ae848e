#pragma once

#include <map>
#include <string>

namespace overfly::desktop {

/// Access tokens. They last for one run, and each goes only to the server that it was given for.
class Tokens {
public:
    /// Empty if there is none for that source's server.
    std::string of(const std::string& source) const;
    /// Does nothing for a file, or for a blank token.
    void set(const std::string& source, const std::string& token);
    /// For a run that has named no server: it goes to each that has none of its own.
    void set_for_any(const std::string& token) { by_origin_[""] = token; }
    /// Stops that, as when the user no longer chooses the servers.
    void forget_any() { by_origin_.erase(""); }

private:
    std::map<std::string, std::string> by_origin_;
};

/// As in "overfly://example.org:7447". Empty for what is no address.
std::string origin_of(const std::string& source);

}  // namespace overfly::desktop
