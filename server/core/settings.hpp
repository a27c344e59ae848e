#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "common/net/endpoint.hpp"
#include "common/protocol/messages.hpp"

namespace overfly::server {

/// The name in Settings::tokens that stands for every dataset.
constexpr const char* every_dataset = "*";

struct Settings {
    std::vector<std::filesystem::path> paths;  ///< Datasets, and folders of them.
    net::Endpoint listen{"127.0.0.1", protocol::default_port};
    int threads = 1;
    int disk_threads = 16;
    double rescan_s = 1;

    std::filesystem::path tls_certificate;
    std::filesystem::path tls_key;
    /// By dataset. One that has tokens opens only with one of them.
    std::map<std::string, std::vector<std::string>> tokens;

    double client_bytes_per_s = 0;  ///< For each connection. Zero is no cap.
    double total_bytes_per_s = 0;

    std::size_t max_connections = 16384;
    std::size_t max_connections_per_address = 0;  ///< Zero is no limit.
    std::uint64_t tile_cache_bytes = 256 << 20;
    std::uint64_t send_buffer_bytes = 256 << 20;  ///< Of all answers that wait for their readers.

    double request_timeout_s = 10;  ///< To open a dataset, and to finish a message once begun.
    double send_timeout_s = 30;     ///< To take any of a waiting answer.
    double idle_timeout_s = 300;
    double stop_timeout_s = 5;
};

}  // namespace overfly::server
