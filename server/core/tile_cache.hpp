#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "common/dataset/dataset_file.hpp"

namespace overfly::server {

using SharedTile = std::shared_ptr<const dataset::TileRecord>;

/// The most recently used tiles of all datasets, in memory. Thread-safe.
class TileCache {
public:
    explicit TileCache(std::uint64_t limit_bytes) : limit_bytes_(limit_bytes) {}

    /// Null if it is not here.
    SharedTile find(std::uint64_t generation, const dataset::TileKey& key);
    void insert(std::uint64_t generation, const dataset::TileKey& key, const SharedTile& tile);
    std::uint64_t bytes() const;

private:
    using Key = std::pair<std::uint64_t, dataset::TileKey>;
    struct KeyHash {
        std::size_t operator()(const Key& key) const {
            return key.first ^ dataset::TileKeyHash()(key.second);
        }
    };
    using Entries = std::list<std::pair<Key, SharedTile>>;

    const std::uint64_t limit_bytes_;
    mutable std::mutex mutex_;
    Entries newest_first_;
    std::unordered_map<Key, Entries::iterator, KeyHash> index_;
    std::uint64_t bytes_ = 0;
};

}  // namespace overfly::server
