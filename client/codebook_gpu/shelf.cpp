#include "client/codebook_gpu/shelf.hpp"

#include <algorithm>

namespace overfly::codebook_gpu {

std::shared_ptr<const PageSet> pages_for(const Layers& layers,
                                         std::shared_ptr<const PageSet> before) {
    stream::PublicPages pages;
    for (const terrain::CodebookLayer* layer : layers)
        pages.insert(layer->data.pages.begin(), layer->data.pages.end());
    if (before && pages.empty() == before->pages.empty() &&
        std::ranges::includes(before->pages, pages))
        return before;
    PublicPages gpu(pages.empty() ? 0 : pages.rbegin()->first + 1);
    for (const auto& [number, texels] : pages) gpu.upload(number, *texels);
    return std::make_shared<PageSet>(PageSet{std::move(pages), std::move(gpu)});
}

Shelf::Maps Shelf::Maps::with(const terrain::CodebookLayer& layer) const {
    return {layer.data.errors ? layer.data.errors : errors, layer.rim ? layer.rim : rim};
}

void Shelf::Entry::set(const Maps& wanted) {
    maps = wanted;
    level.set_maps(maps.errors ? *maps.errors : codebook::ErrorMap{},
                   maps.rim ? *maps.rim : codebook::Words{});
}

bool Shelf::upload(const Layers& layers, std::size_t& budget_bytes) {
    for (const terrain::CodebookLayer* layer : layers) {
        const auto held = entries_.find(layer->data.picture);
        // Two rims of one level differ too little to be worth a fade, so the one that is there
        // serves.
        const bool complete = held != entries_.end() &&
                              (!layer->data.errors || held->second.maps.errors) &&
                              (!layer->rim || held->second.maps.rim);
        if (complete) continue;
        if (budget_bytes == 0) return false;
        Entry& entry =
            entries_.try_emplace(layer->data.picture, *layer->data.picture).first->second;
        entry.set(entry.maps.with(*layer));
        budget_bytes -= std::min(budget_bytes, entry.level.gpu_bytes());
    }
    return true;
}

void Shelf::keep_only(std::initializer_list<const Layers*> lists) {
    std::unordered_map<const codebook::Level*, Maps> wanted;
    // The first list's rims win.
    for (auto list = std::rbegin(lists); list != std::rend(lists); ++list) {
        for (std::size_t i = 0; *list && i < (*list)->size(); ++i) {
            const terrain::CodebookLayer& layer = *(**list)[i];
            Maps& maps = wanted[layer.data.picture.get()];
            maps = maps.with(layer);
        }
    }
    std::erase_if(entries_, [&](const auto& entry) { return !wanted.contains(entry.first.get()); });
    for (auto& [picture, entry] : entries_) {
        if (entry.maps != wanted[picture.get()]) entry.set(wanted[picture.get()]);
    }
}

std::size_t Shelf::gpu_bytes() const {
    std::size_t total = 0;
    for (const auto& [picture, entry] : entries_) total += entry.level.gpu_bytes();
    return total;
}

}  // namespace overfly::codebook_gpu
