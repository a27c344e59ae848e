#include "client/desktop/sources.hpp"

#include "client/desktop/disk_cache.hpp"
#include "client/desktop/file_transport.hpp"
#include "client/desktop/socket_transport.hpp"
#include "common/base/error.hpp"
#include "common/platform/user_folders.hpp"

namespace overfly::desktop {

link::Source open_source(const SourceOptions& options) {
    link::Source source{.label = options.source,
                        .max_bytes = options.max_bytes,
                        .give_up_after = options.give_up_after,
                        .silence_limit = options.silence_limit};
    const std::optional<Address> address = parse_address(options.source);
    if (!address) {
        source.transport = file_transport(options.source);
        return source;
    }
    if (options.offline && !options.use_cache)
        throw Error("--offline flies from the cache, so it cannot go with --no-cache");
    if (options.token.size() > protocol::max_token_bytes)
        throw Error("the token is longer than {} bytes", protocol::max_token_bytes);
    source.transport = socket_transport(*address, options.ca_file);
    if (options.use_cache) {
        source.cache = std::make_unique<DiskCache>(
            options.cache_folder.empty() ? platform::cache_folder() : options.cache_folder,
            options.cache_limit_bytes, *address);
    }
    source.server = address->origin();
    source.name = address->name;
    source.token = options.token;
    source.offline = options.offline;
    return source;
}

std::vector<link::Source> open_sources(const std::vector<SourceOptions>& layers) {
    std::vector<link::Source> sources;
    sources.reserve(layers.size());
    for (const SourceOptions& options : layers) sources.push_back(open_source(options));
    return sources;
}

}  // namespace overfly::desktop
