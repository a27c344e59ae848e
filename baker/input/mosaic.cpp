#include "baker/input/mosaic.hpp"

#include <list>
#include <map>
#include <mutex>
#include <ranges>

#include "baker/input/footprint.hpp"
#include "baker/input/resample.hpp"
#include "baker/input/row_store.hpp"
#include "baker/input/voids.hpp"
#include "baker/tiles/coding.hpp"

namespace overfly::baker {
namespace {

using dataset::tile_size;

/// Keeps what was last made for a few sheets.
template <typename Value>
class RecentSheets {
public:
    explicit RecentSheets(std::size_t capacity) : capacity_(capacity) {}

    template <typename Make>
    Value& get(std::size_t sheet, Make make) {
        const auto found = std::ranges::find(entries_, sheet, &Entry::first);
        if (found != entries_.end()) {
            entries_.splice(entries_.begin(), entries_, found);
        } else {
            if (entries_.size() == capacity_) entries_.pop_back();
            entries_.emplace_front(sheet, make());
        }
        return entries_.front().second;
    }

private:
    using Entry = std::pair<std::size_t, Value>;
    std::size_t capacity_;
    std::list<Entry> entries_;
};

Patch cropped(const Patch& patch, const Rect& part) {
    Patch result = Patch::blank(static_cast<int>(patch.planes.size()), part.width(), part.height());
    for (int y = 0; y < part.height(); ++y) {
        std::copy_n(patch.valid.row(part.y0 + y) + part.x0, part.width(), result.valid.row(y));
        for (std::size_t i = 0; i < patch.planes.size(); ++i) {
            std::copy_n(patch.planes[i].row(part.y0 + y) + part.x0, part.width(),
                        result.planes[i].row(y));
        }
    }
    return result;
}

bool is_full(const Patch& patch) {
    return std::ranges::count(patch.valid.values(), 255) == patch.width() * patch.height();
}

}  // namespace

Rect Mosaic::extent() const {
    Rect result;
    for (const Rect& footprint : footprints) result = hull(result, footprint);
    return result;
}

double Mosaic::fringe_samples() const {
    // A sample's own grid pixel counts as covered, so data that ends with the grid needs none.
    return kind == dataset::Kind::heights ? 0.999 - 0.5 / (1 << std::max(spacing_shift, 0)) : 0;
}

struct MosaicReader::Shared {
    const Mosaic& mosaic;
    std::filesystem::path scratch_folder;
    RecentSheets<std::shared_ptr<RowStore>> row_stores;
    std::vector<std::unique_ptr<Worker>> idle;
    std::mutex mutex;

    std::shared_ptr<RowStore> row_store(std::size_t sheet) {
        const std::scoped_lock lock(mutex);
        return row_stores.get(sheet, [&] {
            return std::make_shared<RowStore>(mosaic.sheets[sheet], scratch_folder);
        });
    }
};

/// GDAL's datasets and transformers serve one thread at a time.
class MosaicReader::Worker {
public:
    explicit Worker(Shared& shared)
        : shared_(shared), mosaic_(shared.mosaic), plane_count_(plane_count(mosaic_.kind)) {}

    Patch read_tile(const Rect& tile) {
        std::optional<Patch> result;
        for (const PlacedLattice& placed : std::views::reverse(mosaic_.lattices)) {
            if (overlap(placed.footprint, tile).empty()) continue;
            Patch under = read_placed(placed, tile);
            if (result) under.overlay(*result);
            result = std::move(under);
            if (is_full(*result)) break;
        }
        return result ? std::move(*result) : Patch::blank(plane_count_, tile_size, tile_size);
    }

private:
    Patch read_placed(const PlacedLattice& placed, const Rect& tile) {
        const Lattice& lattice = placed.lattice;
        if (placed.copied) {
            return read_filled(lattice, tile.moved(lattice.bounds.x0 - placed.footprint.x0,
                                                   lattice.bounds.y0 - placed.footprint.y0));
        }
        const auto entry = transformers_.try_emplace(lattice.crs, *mosaic_.frame.crs, *lattice.crs);
        const PixelMap pixels(mosaic_.frame, lattice, entry.first->second);
        const double spacing = std::exp2(mosaic_.spacing_shift);
        // Outside the footprint, a map of the whole world would go round again.
        const Rect part = overlap(placed.footprint, tile).moved(-tile.x0, -tile.y0);
        const SampleMap map = map_samples(tile_size, part.grown(1), [&](int x, int y) {
            return pixels.to_lattice(
                {(tile.x0 + x) * spacing + 0.5, (tile.y0 + y) * spacing + 0.5});
        });
        const auto read = [&](const Rect& window) { return read_filled(lattice, window); };
        return resample(map, part, {plane_count_, lattice.bounds, read}, mosaic_.fringe_samples());
    }

    Patch read_filled(const Lattice& lattice, const Rect& window) {
        Patch patch = read_lattice(lattice, window);
        if (mosaic_.fill_voids_px == 0 || is_full(patch)) return patch;
        // With this margin a small void is seen whole, from whichever window.
        const int margin = mosaic_.fill_voids_px + 1;
        patch = read_lattice(lattice, window.grown(margin));
        fill_voids(patch, mosaic_.fill_voids_px);
        return cropped(patch, Rect{0, 0, window.width(), window.height()}.moved(margin, margin));
    }

    Patch read_lattice(const Lattice& lattice, const Rect& window) {
        std::optional<Patch> result;
        const auto blank = [&] {
            return Patch::blank(plane_count_, window.width(), window.height());
        };
        for (const auto& [sheet, place] : lattice.members) {
            const Rect part = overlap(window, place);
            if (part.empty()) continue;
            Patch piece = read_sheet(sheet, part.moved(-place.x0, -place.y0));
            if (!result && part == window) {
                result = std::move(piece);
                continue;
            }
            if (!result) result = blank();
            result->overlay(piece, part.x0 - window.x0, part.y0 - window.y0);
        }
        return result ? std::move(*result) : blank();
    }

    Patch read_sheet(std::size_t index, const Rect& window) {
        const Sheet& sheet = mosaic_.sheets[index];
        const int width = window.width();
        const int height = window.height();
        const Bytes layers =
            sheet.layout == Layout::strips || sheet.layout == Layout::stream
                ? shared_.row_store(index)->read(window)
                : read_layers(sheet, datasets_.get(index, [&] { return open_sheet(sheet); }).get(),
                              window, width, height);
        return interpret(sheet, unpack(sheet, layers, width, height), plane_count_);
    }

    Shared& shared_;
    const Mosaic& mosaic_;
    int plane_count_;
    RecentSheets<DatasetHandle> datasets_{6};
    std::map<CrsRef, Transformer> transformers_;
};

MosaicReader::MosaicReader(const Mosaic& mosaic, std::filesystem::path scratch_folder,
                           int thread_count)
    : shared_(std::make_unique<Shared>(
          mosaic, std::move(scratch_folder),
          RecentSheets<std::shared_ptr<RowStore>>(4 * (thread_count + 1)))) {}

MosaicReader::~MosaicReader() = default;

Patch MosaicReader::read(const dataset::TileKey& key) {
    std::unique_lock lock(shared_->mutex);
    if (shared_->idle.empty()) shared_->idle.push_back(std::make_unique<Worker>(*shared_));
    std::unique_ptr<Worker> worker = std::move(shared_->idle.back());
    shared_->idle.pop_back();
    lock.unlock();
    Patch patch = worker->read_tile(Rect{0, 0, 1, 1}.moved(key.x, key.y).scaled(tile_size));
    lock.lock();
    shared_->idle.push_back(std::move(worker));
    return patch;
}

}  // namespace overfly::baker
