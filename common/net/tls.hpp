#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

struct ssl_st;
struct ssl_ctx_st;

namespace overfly::net {

/// The most that a record adds to its content, with the ciphers that are allowed.
constexpr std::size_t tls_record_overhead_bytes = 29;

using TlsSession = std::unique_ptr<ssl_st, void (*)(ssl_st*)>;

/// Certificates and settings for TLS 1.2 and later. Thread-safe. Every function throws Error.
class TlsContext {
public:
    /// Both files are PEM. The first holds the certificate, then its chain.
    static TlsContext for_server(const std::filesystem::path& certificate,
                                 const std::filesystem::path& key);
    /// Trusts the authorities in `ca_file` alone, or the system's if it is empty.
    static TlsContext for_client(const std::filesystem::path& ca_file);

    TlsSession accept() const;
    /// The handshake fails unless the certificate is trusted and made out to `host`.
    TlsSession connect(const std::string& host) const;

private:
    explicit TlsContext(bool server);
    TlsSession new_session() const;

    std::shared_ptr<ssl_ctx_st> context_;
};

/// OpenSSL's reason for this thread's latest failure, which it then forgets.
std::string take_tls_error();

}  // namespace overfly::net
