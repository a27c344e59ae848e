#pragma once

#include <filesystem>

#include "client/engine/layer_choice.hpp"
#include "client/link/source.hpp"

namespace overfly::desktop {

/// What the command line says about reaching a dataset.
struct SourceOptions {
    /// overfly://HOST[:PORT][/NAME], the same with overflys:// for TLS, or a file, which is never
    /// cached.
    std::string source;
    bool use_cache = true;
    // These five are as in link::Source.
    bool offline = false;
    std::uint64_t max_bytes = UINT64_MAX;
    std::chrono::seconds give_up_after{0};
    std::chrono::milliseconds silence_limit{15'000};
    std::string token;

    /// PEM certificates to trust in place of the system's.
    std::filesystem::path ca_file;
    /// Empty for "overfly" in the XDG cache folder.
    std::filesystem::path cache_folder;
    std::uint64_t cache_limit_bytes = 2'000'000'000;
};

/// Some datasets, as layers 0, 1 and so on.
struct LayerSources {
    std::vector<SourceOptions> layers;
    engine::Stacking stacking;
};

/// Chooses the transport and the cache. Throws Error for a malformed address, a token that cannot
/// be sent, a CA file that cannot be read, or a file that is not a dataset.
link::Source open_source(const SourceOptions& options);
std::vector<link::Source> open_sources(const std::vector<SourceOptions>& layers);

}  // namespace overfly::desktop
