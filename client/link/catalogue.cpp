#include "client/link/catalogue.hpp"

#include <future>

#include "client/link/channel.hpp"
#include "common/base/error.hpp"

namespace overfly::link {

std::vector<protocol::CatalogueEntry> fetch_catalogue(const Options& options,
                                                      const std::stop_token& stop) {
    const std::optional<Address> address = parse_address(options.source);
    if (!address) throw Error("{} is not a server's address", options.source);
    const Route route = Route::to(*address, options);

    std::optional<std::vector<protocol::CatalogueEntry>> entries;
    std::string failure = "the server does not answer";
    std::promise<void> ended;
    const std::future<void> end = ended.get_future();
    net::Loop loop;
    std::optional<Channel> channel;
    const auto on_frame = [&](const protocol::Frame& frame) {
        const auto type = static_cast<protocol::ServerType>(frame.type);
        if (type == protocol::ServerType::error) {
            return channel->end(ending_for(protocol::read_error(frame.body)));
        }
        if (type != protocol::ServerType::catalogue) throw Error("it is not an Overfly server");
        entries = protocol::read_catalogue(frame.body);
        channel->end({});
    };
    const auto on_end = [&](const Ending& ending) {
        failure = ending.reason;
        ended.set_value();
    };
    loop.post([&] {
        channel.emplace(loop, route, Shaping{},
                        Channel::Handlers{[](std::uint64_t) {}, on_frame, on_end});
        channel->send(protocol::write_list(route.token));
    });
    const std::stop_callback on_stop(stop, [&] {
        loop.post([&] { channel->end({Ending::Cause::lasting, "the listing was cancelled"}); });
    });
    end.wait_for(options.silence_limit);
    loop.stop();

    if (!entries) throw Error("{}: {}", address->origin(), failure);
    for (protocol::CatalogueEntry& entry : *entries) {
        entry.name = protocol::printable(entry.name);
        entry.title = protocol::printable(entry.title);
    }
    return *entries;
}

}  // namespace overfly::link
