#include "baker/pyramid/builder.hpp"

#include <map>

#include <tbb/parallel_for.h>

#include "baker/pyramid/coverage.hpp"
#include "baker/pyramid/progress.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

using namespace dataset;

template <typename Body>
void for_each_in_parallel(std::size_t count, const Body& body) {
    tbb::parallel_for(std::size_t{0}, count, body, tbb::simple_partitioner());
}

/// Builds one pyramid. In an update, a subtree has a share only if it changed.
class PyramidBuilder {
public:
    PyramidBuilder(const Job& job, const PyramidRecipe& recipe, Progress& progress)
        : job_(job),
          coding_(recipe.coding),
          codebooks_(recipe.codebooks),
          coverage_(recipe.footprints),
          progress_(progress) {
        if (job.original) before_ = job.original->manifest().pyramid(recipe.kind);
    }

    void build_top(const TileKey& key) const { build(key, coverage_, /*keep=*/true); }

private:
    /// Tier 0 keeps no share: reading the input again costs less than storing one.
    Subtree build(const TileKey& key, const Coverage& around, bool keep) const {
        const Coverage coverage = around.under(key);
        if (coverage.empty() && !is_new_ancestor(key)) return {};
        if (std::optional<Subtree> done = job_.journal.subtree(key)) {
            progress_.skip(coverage.count_under(key));
            return std::move(*done);
        }
        const std::optional<Draft> draft =
            key.tier == 0 ? draft_base(key) : draft_above(key, coverage);
        std::optional<TileRecord> record = job_.journal.tile(key);
        const bool is_new = draft && !record;
        if (key.tier == 0 && record) progress_.skip(1);
        if (is_new && codebooks_) {
            // It goes in first, so that a stored imagery tile vouches for it.
            const TileRecord second_form = encode_codebook_tile(key, *draft, *codebooks_);
            job_.journal.store(key.as(Kind::codebook), &second_form, nullptr);
        }
        if (is_new) record = encode_tile(key, *draft, coding_);

        Subtree subtree;
        if (draft) subtree.share = share_of(key, *draft, *record, coding_);
        if (is_new || keep) {
            job_.journal.store(key, is_new ? &*record : nullptr, keep ? &subtree : nullptr);
        }
        if (key.tier == 0 && (is_new || !record)) progress_.advance();
        return subtree;
    }

    std::optional<Draft> draft_base(const TileKey& key) const {
        Patch samples = job_.read(key);
        if (samples.valid_count() == 0) return std::nullopt;
        if (const std::optional<TileRecord> old = original_tile(key)) {
            return draft_over(decode_tile(key, *old, *before_), samples, coding_);
        }
        return draft_tile(std::move(samples), coding_);
    }

    std::optional<Draft> draft_above(const TileKey& key, const Coverage& coverage) const {
        Children children;
        for_each_in_parallel(children.size(), [&](std::size_t i) {
            children[i] = build(key.child(static_cast<int>(i)), coverage, key.tier > 1).share;
        });
        const auto none = [&] {
            return std::ranges::none_of(children, &std::optional<Share>::has_value);
        };
        if (none() && !is_new_ancestor(key)) return std::nullopt;
        for_each_in_parallel(before_ ? children.size() : 0, [&](std::size_t i) {
            if (children[i]) return;
            const TileKey child = key.child(static_cast<int>(i));
            if (const auto old = original_tile(child))
                children[i] = recover_share(child, *old, *before_);
        });
        return none() ? std::nullopt : std::optional(draft_parent(children, coding_));
    }

    std::optional<TileRecord> original_tile(const TileKey& key) const {
        return before_ ? job_.original->tile(key) : std::nullopt;
    }

    /// Whether it belongs to a tier that the old tiles gain, because the extent has grown.
    bool is_new_ancestor(const TileKey& key) const {
        return before_ && key.tier >= before_->tier_count &&
               tiles_of(before_->extent, key.tier).contains(key.x, key.y);
    }

    const Job& job_;
    const Coding& coding_;
    const std::optional<CodebookCoding>& codebooks_;
    Coverage coverage_;
    Progress& progress_;
    std::optional<Pyramid> before_;
};

std::vector<Root> find_roots(const Job& job, Kind kind, const Pyramid& pyramid) {
    std::vector<Root> roots;
    for (const TileKey& key : top_tiles(kind, pyramid.extent)) {
        std::optional<TileRecord> record = job.journal.tile(key);
        if (!record && job.original) record = job.original->tile(key);
        if (!record) continue;
        const TileHeader header = checked_header(key, *record, pyramid.layer_count);
        roots.push_back({key, summarise(header, record->part(0).size())});
    }
    if (roots.empty()) {
        const bool imagery = kind == Kind::imagery;
        throw Error("every pixel of the {} is void. Check its nodata value, or set it with {}",
                    imagery ? "imagery" : "elevation",
                    imagery ? "--imagery-nodata" : "--dem-nodata");
    }
    return roots;
}

}  // namespace

std::vector<TileKey> all_top_tiles(const Recipe& recipe) {
    std::vector<TileKey> keys;
    for (const PyramidRecipe& each : recipe.pyramids) {
        std::ranges::copy(top_tiles(each.kind, recipe.manifest.pyramid(each.kind)->extent),
                          std::back_inserter(keys));
    }
    return keys;
}

std::int64_t count_base_tiles(const Recipe& recipe, const std::vector<TileKey>& tops) {
    std::int64_t count = 0;
    for (const PyramidRecipe& each : recipe.pyramids) {
        const Coverage coverage(each.footprints);
        for (const TileKey& key : tops)
            count += key.kind == each.kind ? coverage.count_under(key) : 0;
    }
    return count;
}

void build_subtrees(const Job& job, const std::vector<TileKey>& tops) {
    Progress progress("Baking", count_base_tiles(job.recipe, tops));
    std::map<Kind, PyramidBuilder> builders;
    for (const PyramidRecipe& each : job.recipe.pyramids) {
        builders.try_emplace(each.kind, job, each, progress);
    }
    try {
        for_each_in_parallel(tops.size(),
                             [&](std::size_t i) { builders.at(tops[i].kind).build_top(tops[i]); });
    } catch (...) {
        job.journal.save();
        throw;
    }
}

Manifest finished_manifest(const Job& job) {
    Manifest manifest = job.recipe.manifest;
    for (const PyramidRecipe& each : job.recipe.pyramids) {
        Pyramid& pyramid = *pyramid_of(manifest, each.kind);
        pyramid.roots = find_roots(job, each.kind, pyramid);
        pyramid.range = pyramid.roots[0].summary.range;
        for (const Root& root : pyramid.roots) {
            pyramid.range = {std::min(pyramid.range.low, root.summary.range.low),
                             std::max(pyramid.range.high, root.summary.range.high)};
        }
    }
    return manifest;
}

void publish(const Recipe& recipe, const Manifest& manifest, DatasetFile& file) {
    for (const PyramidRecipe& each : recipe.pyramids) {
        if (each.codebooks) store_pages(each.codebooks->plan, file);
    }
    for (const auto& [name, value] : recipe.properties) file.put_property(name, value);
    file.publish(manifest);
}

void publish_journal(const Job& job) {
    const Manifest manifest = finished_manifest(job);
    DatasetFile& file = job.journal.file();
    for (const TileKey& key : all_top_tiles(job.recipe)) {
        file.remove_property(Journal::subtree_name(key));
    }
    publish(job.recipe, manifest, file);
}

}  // namespace overfly::baker
