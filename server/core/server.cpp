#include "server/core/server.hpp"

#include <future>
#include <thread>

#include "server/core/session.hpp"

namespace overfly::server {
namespace {

constexpr std::chrono::milliseconds drain_poll_interval(10);

void run_on(net::Loop& loop, const net::Task& task) {
    const auto packaged = std::make_shared<std::packaged_task<void()>>(task);
    std::future<void> done = packaged->get_future();
    loop.post([packaged] { (*packaged)(); });
    done.get();
}

}  // namespace

Server::Server(Settings settings, Log log)
    : service_(std::move(settings), std::move(log)), scan_timer_(scanning_, [this] { rescan(); }) {
    for (int i = 0; i < service_.settings.threads; ++i) {
        workers_.push_back(std::make_unique<Worker>(service_));
    }
    endpoint_ = listen(
        service_.settings.listen,
        [](Arrival arrival) { return std::make_shared<Session>(std::move(arrival)); },
        protocol::write_error({protocol::ErrorCode::busy, "the server is full"}));
    scanning_.post([this] { rescan(); });
}

Server::~Server() {
    service_.library.stop();
    scanning_.stop();
    accepting_.stop();
    for (const auto& worker : workers_) worker->loop().stop();
    service_.disk.stop();
}

net::Endpoint Server::listen(const net::Endpoint& endpoint, const MakeConnection& make,
                             const Bytes& refusal) {
    net::Descriptor listening = net::listen_on(endpoint);
    net::Endpoint bound = net::local_endpoint(listening.get());
    const auto admit = [this, make](net::Descriptor socket, Gate::Pass pass, std::string peer) {
        Worker& worker = *workers_[next_worker_++ % workers_.size()];
        worker.adopt(make, std::move(socket), std::move(pass), std::move(peer));
    };
    run_on(accepting_, [&] {
        listeners_.emplace_back(accepting_, service_, std::move(listening), refusal, admit);
    });
    return bound;
}

void Server::drain() {
    run_on(accepting_, [this] { listeners_.clear(); });
    for (const auto& worker : workers_) worker->drain();
    const auto deadline = net::Clock::now() + net::seconds(service_.settings.stop_timeout_s);
    while (service_.gate.count() > 0 && net::Clock::now() < deadline) {
        std::this_thread::sleep_for(drain_poll_interval);
    }
}

void Server::rescan() {
    service_.library.rescan();
    scan_timer_.set(net::Clock::now() + net::seconds(service_.settings.rescan_s));
}

}  // namespace overfly::server
