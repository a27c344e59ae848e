#pragma once

#include <optional>
#include <unordered_set>
#include <vector>

#include "client/link/address.hpp"
#include "client/link/cache_store.hpp"
#include "common/dataset/manifest.hpp"
#include "common/protocol/messages.hpp"

namespace overfly::link {

/// Parts of tiles on disk, keyed by the tile's hash, so that a dataset's update leaves its
/// unchanged tiles valid. Whatever is damaged counts as absent. It never throws. For one thread.
class DiskCache {
public:
    struct Filed {
        std::uint64_t hash = 0;
        bool current = false;  ///< Otherwise it is the tile's hash in another generation.
    };
    struct Parts {
        dataset::TileKey key;
        /// If it is not given, the one on file is used, or else one that stands in for it until the
        /// generation changes.
        std::optional<std::uint64_t> hash;
        int first = 0;
        std::span<const Bytes> parts;
    };

    DiskCache(const std::filesystem::path& folder, std::uint64_t limit_bytes,
              const Address& address);

    /// The dataset as it was last opened. Unless `same_port`, another port of the host will do.
    std::optional<protocol::Opened> last_opened(bool same_port);
    /// Names the dataset that the functions below are about. Its manifest must be sound.
    void use(const protocol::Opened& opened);

    std::optional<Filed> find(const dataset::TileKey& key);
    std::vector<std::optional<Bytes>> load(std::uint64_t hash, int first, int count);
    /// Leaves out a run that parts_are_sound() turns down.
    void save(const std::vector<Parts>& runs);
    void forget(const dataset::TileKey& key);

    const std::string& trouble() const { return store_.trouble(); }

private:
    std::optional<Filed> find(dataset::Database& database, const dataset::TileKey& key) const;
    std::vector<std::optional<Bytes>> load(dataset::Database& database, std::uint64_t hash,
                                           int first, int count) const;
    void save(dataset::Database& database, const Parts& run) const;
    bool makes_sense(dataset::Database& database, const Parts& run, std::uint64_t hash) const;

    CacheStore store_;
    Address address_;
    std::string host_;
    std::uint64_t generation_ = 0;
    dataset::Manifest manifest_;
    std::unordered_set<std::uint64_t> recently_used_;
};

}  // namespace overfly::link
