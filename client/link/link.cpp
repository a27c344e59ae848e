#include "client/link/link.hpp"

#include <atomic>
#include <mutex>
#include <utility>

#include "client/link/courier.hpp"
#include "common/base/error.hpp"
#include "server/core/server.hpp"

namespace overfly::link {
namespace {

std::unique_ptr<server::Server> serve_file(const std::string& path, const std::string& token) {
    std::error_code error;
    if (std::filesystem::is_directory(path, error)) {
        throw Error("{} is a folder. Name one of its .overfly files", path);
    }
    server::Settings settings;
    settings.paths = {path};
    settings.listen.port = 0;
    settings.disk_threads = 2;
    settings.tile_cache_bytes = 32 << 20;
    settings.tokens[server::every_dataset] = {token};
    return std::make_unique<server::Server>(settings);
}

bool within_limits(const std::vector<PartRange>& ranges) {
    std::vector<protocol::Range> wire;
    wire.reserve(ranges.size());
    for (const PartRange& range : ranges) wire.push_back({range.key, range.first, range.count});
    return protocol::within_limits(wire);
}

}  // namespace

struct Link::Worker {
    std::unique_ptr<server::Server> file_server;  ///< For a file.
    std::uint64_t max_bytes;
    bool tls = false;
    Mailbox mailbox;
    std::atomic<RequestId> last_id = 0;
    std::mutex damaged_mutex;
    std::vector<dataset::TileKey> damaged;  ///< Still to be taken out of the cache.
    net::Loop loop;
    std::optional<Courier> courier;

    Worker(Options options, std::function<void()> wake)
        : max_bytes(options.max_bytes), mailbox(std::move(wake)) {
        std::optional<Address> address = parse_address(options.source);
        if (!address) {
            // The token keeps the machine's other users away from the port.
            options.token = server::random_token();
            options.use_cache = options.offline = false;
            file_server = serve_file(options.source, options.token);
            address = Address{false, file_server->endpoint()};
        }
        if (options.offline && !options.use_cache) {
            throw Error("--offline flies from the cache, so it cannot go with --no-cache");
        }
        tls = address->tls;
        courier.emplace(loop, Route::to(*address, options), options.source, options, mailbox);
        loop.post([this] { courier->start(); });
    }
    ~Worker() {
        loop.stop();
        // A damaged tile is often the very reason for closing, and must not greet the next visit.
        forget_damaged();
    }

    void forget_damaged() {
        std::unique_lock lock(damaged_mutex);
        const std::vector<dataset::TileKey> keys = std::exchange(damaged, {});
        lock.unlock();
        for (const dataset::TileKey& key : keys) courier->forget(key);
    }
};

std::uint64_t reply_bytes_bound(std::size_t part_count, std::uint64_t part_bytes) {
    return protocol::answer_bytes_bound(part_count, part_bytes);
}

Link::Link(const Options& options, std::function<void()> wake)
    : worker_(std::make_unique<Worker>(options, std::move(wake))) {}

Link::~Link() = default;

RequestId Link::request(std::vector<PartRange> ranges) {
    const RequestId id = ++worker_->last_id;
    worker_->loop.post([&worker = *worker_, id, ranges = std::move(ranges),
                        opening = worker_->mailbox.openings_taken()] {
        if (opening != worker.mailbox.openings()) return;
        if (opening > 0 && within_limits(ranges)) return worker.courier->request(id, ranges);
        worker.mailbox.put(Dropped{id, true, "the request is past the protocol's limits"});
    });
    return id;
}

void Link::cancel(RequestId id) {
    worker_->loop.post([&worker = *worker_, id] { worker.courier->cancel(id); });
}

std::vector<Event> Link::poll() {
    return worker_->mailbox.take();
}

void Link::forget(const dataset::TileKey& key) {
    const std::lock_guard lock(worker_->damaged_mutex);
    worker_->damaged.push_back(key);
    worker_->loop.post([&worker = *worker_] { worker.forget_damaged(); });
}

void Link::shape(const Shaping& shaping) {
    worker_->loop.post([&worker = *worker_, shaping] { worker.courier->shape(shaping); });
}

std::uint64_t Link::budget_left_bytes() const {
    // Under a cap, a server's records are as short as its turns.
    constexpr std::uint64_t shortest_turn_bytes = 256;
    const std::uint64_t left =
        worker_->max_bytes - std::min(status().bytes_received, worker_->max_bytes);
    const std::uint64_t records = worker_->tls ? left / shortest_turn_bytes + 2 : 0;
    return left - std::min(left, records * net::tls_record_overhead_bytes);
}

Status Link::status() const {
    return worker_->mailbox.status();
}

}  // namespace overfly::link
