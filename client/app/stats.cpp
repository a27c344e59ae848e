#include "client/app/stats.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include <nlohmann/json.hpp>

#include "common/base/error.hpp"

namespace overfly::app {
namespace {

using Json = nlohmann::ordered_json;

Json spread_of(const std::vector<FrameTime>& frames, float FrameTime::*time) {
    std::vector<float> sorted;
    double sum = 0;
    for (const FrameTime& frame : frames) sum += sorted.emplace_back(frame.*time);
    std::ranges::sort(sorted);
    return {{"mean", sum / static_cast<double>(sorted.size())},
            {"median", sorted[sorted.size() / 2]},
            {"p99", sorted[sorted.size() * 99 / 100]},
            {"max", sorted.back()}};
}

}  // namespace

void write_stats(const std::filesystem::path& path, const Stats& stats) {
    const camera::Pose& pose = stats.plan.view.pose();
    const terrain::Scene* scene = stats.gpu_scene.scene();
    Json json{{"bytes_received", stats.state.link.bytes_received},
              {"bytes",
               {{"imagery", stats.state.chunk_bytes[0]},
                {"heights", stats.state.chunk_bytes[1]},
                {"summaries", stats.state.header_bytes}}},
              {"converged", stats.state.view_complete},
              {"gpu_texture_bytes", stats.gpu_scene.texture_bytes()},
              {"gpu_imagery_bytes", stats.gpu_scene.imagery_bytes()},
              {"gpu_mesh_bytes", stats.gpu_scene.mesh_bytes()},
              {"ram_bytes", stats.state.ram_bytes + (scene ? scene->work.ram_bytes : 0)},
              {"tiles", scene ? scene->tile_count : 0},
              {"triangles", stats.plan.triangles},
              {"draw_calls", stats.plan.draw_calls},
              {"camera",
               {pose.place.east, pose.place.north, pose.place.height_m / stats.exaggeration,
                pose.heading_deg, pose.pitch_deg}},
              {"renderer", stats.renderer}};
    for (const engine::LayerState& layer : stats.state.layers) {
        json["layers"].push_back({{"source", layer.label},
                                  {"bytes_received", layer.link.bytes_received},
                                  {"converged", layer.view_complete}});
    }
    if (!stats.frames.empty()) {
        json["frames"] = stats.frames.size();
        json["shader_waits"] = stats.shader_waits;
        json["frame_ms"] = spread_of(stats.frames, &FrameTime::total_ms);
        json["own_ms"] = spread_of(stats.frames, &FrameTime::own_ms);
        json["own_cpu_ms"] = spread_of(stats.frames, &FrameTime::own_cpu_ms);
    }
    std::vector<FrameTime> drawn = stats.frames;
    std::erase_if(drawn, [](const FrameTime& frame) { return frame.triangles == 0; });
    if (!drawn.empty()) {
        json["drawn"] = {{"frames", drawn.size()},
                         {"frame_ms", spread_of(drawn, &FrameTime::total_ms)},
                         {"triangles", spread_of(drawn, &FrameTime::triangles)},
                         {"resolution", spread_of(drawn, &FrameTime::resolution)},
                         {"shadows", spread_of(drawn, &FrameTime::shadows)},
                         {"samples", spread_of(drawn, &FrameTime::samples)},
                         {"anisotropy", spread_of(drawn, &FrameTime::anisotropy)}};
    }
    std::ofstream file(path);
    file << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
    file.close();
    if (!file) throw Error("cannot write {}: {}", path.string(), std::strerror(errno));
}

}  // namespace overfly::app
