#pragma once

#include "bench/viewer/method.hpp"
#include "client/engine/doorbell.hpp"
#include "client/engine/download.hpp"
#include "client/terrain/survey.hpp"

namespace overfly::bench {

/// Overfly: the viewer's own download in lockstep, as with --max-bytes, over a real socket.
class Progressive : public Method {
public:
    explicit Progressive(const std::string& file,
                         stream::Schedule schedule = stream::Schedule::optimal,
                         const terrain::Settings& settings = testing::plain_settings());

    void aim(const camera::View& view) override;
    bool step() override;
    std::uint64_t bytes() const override { return link_.status().bytes_received; }
    std::shared_ptr<const terrain::Scene> scene(const terrain::Settings& settings) override;

    const engine::Download& download() const { return *download_; }

private:
    link::Event next_event();

    stream::Schedule schedule_;
    terrain::Settings settings_;
    engine::Doorbell doorbell_;
    link::Link link_;
    std::optional<engine::Download> download_;
    std::optional<terrain::SceneBuilder> builder_;
    std::optional<camera::View> view_;
    std::shared_ptr<const terrain::Mesh> outline_;
    std::vector<terrain::GroundSample> samples_;
    std::uint64_t outlined_ = 0;
};

}  // namespace overfly::bench
