#include "tests/client/link/driver.hpp"

namespace overfly::link {

Event Driver::next() {
    const bool came = eventually([&] {
        for (Event& event : poll()) events_.push_back(std::move(event));
        return !events_.empty();
    });
    if (!came) throw Error("no event came; the link says: {}", status().description);
    Event event = std::move(events_.front());
    events_.pop_front();
    return event;
}

void Driver::fail(const Event& event) {
    if (const auto* failed = std::get_if<Failed>(&event))
        throw Error("failed: {}", failed->message);
    if (const auto* drop = std::get_if<Dropped>(&event)) throw Error("dropped: {}", drop->reason);
    throw Error("an unexpected {}", std::holds_alternative<Opened>(event) ? "Opened" : "Reply");
}

std::vector<Bytes> Driver::fetch(std::vector<PartRange> ranges) {
    const RequestId id = request(std::move(ranges));
    Reply reply = expect<Reply>();
    EXPECT_EQ(reply.id, id);
    return std::move(reply.parts);
}

bool Driver::fetches_all_of(const NoiseDataset& dataset) {
    std::map<RequestId, dataset::TileKey> asked;
    for (const auto& [key, parts] : dataset.tiles()) {
        asked[request({{key, 0, dataset.parts_per_tile()}})] = key;
    }
    bool same = true;
    while (!asked.empty()) {
        const auto reply = expect<Reply>();
        same &= reply.parts == dataset.tiles().at(asked.at(reply.id));
        asked.erase(reply.id);
    }
    return same;
}

std::string failure_of(const Options& options) {
    return Driver(options).expect<Failed>().message;
}

}  // namespace overfly::link
