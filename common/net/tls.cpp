#include "common/net/tls.hpp"

#include <cstring>

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "common/base/error.hpp"

namespace overfly::net {

std::string take_tls_error() {
    const unsigned long code = ERR_get_error();
    ERR_clear_error();
    if (ERR_SYSTEM_ERROR(code)) return std::strerror(ERR_GET_REASON(code));
    const char* reason = ERR_reason_error_string(code);
    return reason ? reason : "unknown TLS error";
}

TlsContext::TlsContext(bool server)
    : context_(SSL_CTX_new(server ? TLS_server_method() : TLS_client_method()), SSL_CTX_free) {
    if (!context_) throw Error("cannot start OpenSSL: {}", take_tls_error());
    SSL_CTX* context = context_.get();
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_cipher_list(context, "ECDHE+AESGCM:ECDHE+CHACHA20");
    // Messages carry their own lengths, so a missing close_notify cannot hide a cut.
    SSL_CTX_set_options(context,
                        SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_TICKET);
    SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER |
                                  SSL_MODE_RELEASE_BUFFERS);
    // Tickets would cost each viewer about 500 bytes that it never uses.
    SSL_CTX_set_num_tickets(context, 0);
    SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
}

TlsContext TlsContext::for_server(const std::filesystem::path& certificate,
                                  const std::filesystem::path& key) {
    TlsContext tls(true);
    SSL_CTX* context = tls.context_.get();
    // Fail on a key with a passphrase, where OpenSSL would wait for a terminal.
    SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return 0; });
    if (SSL_CTX_use_certificate_chain_file(context, certificate.c_str()) != 1) {
        throw Error("cannot read a PEM certificate from {}: {}", certificate.string(),
                    take_tls_error());
    }
    if (SSL_CTX_use_PrivateKey_file(context, key.c_str(), SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context) != 1) {
        throw Error("cannot use {}: {}. It must be the PEM key of {}, with no passphrase",
                    key.string(), take_tls_error(), certificate.string());
    }
    return tls;
}

TlsContext TlsContext::for_client(const std::filesystem::path& ca_file) {
    TlsContext tls(false);
    SSL_CTX* context = tls.context_.get();
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, nullptr);
    if (ca_file.empty()) {
        SSL_CTX_set_default_verify_paths(context);
    } else if (SSL_CTX_load_verify_file(context, ca_file.c_str()) != 1) {
        throw Error("cannot read PEM certificates from {}: {}", ca_file.string(), take_tls_error());
    }
    return tls;
}

TlsSession TlsContext::new_session() const {
    TlsSession session(SSL_new(context_.get()), SSL_free);
    if (!session) throw Error("cannot start TLS: {}", take_tls_error());
    return session;
}

TlsSession TlsContext::accept() const {
    TlsSession session = new_session();
    SSL_set_accept_state(session.get());
    return session;
}

TlsSession TlsContext::connect(const std::string& host) const {
    TlsSession session = new_session();
    SSL* ssl = session.get();
    SSL_set_connect_state(ssl);
    SSL_set_hostflags(ssl, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    const bool is_address = X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), host.c_str()) == 1;
    if (!is_address && (SSL_set1_host(ssl, host.c_str()) != 1 ||
                        SSL_set_tlsext_host_name(ssl, host.c_str()) != 1)) {
        throw Error("cannot check a certificate for {}: {}", host, take_tls_error());
    }
    return session;
}

}  // namespace overfly::net
