#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/base/bytes.hpp"

namespace overfly::server::http {

constexpr std::size_t max_request_bytes = 8192;

struct Request {
    std::string method;
    std::string path;  ///< Still percent-encoded, and without the query.
    std::string token;
    std::string if_none_match;
    bool keep_alive = false;
    bool version_1_0 = false;
};

struct Response {
    int status = 200;
    std::string content_type = "text/plain; charset=utf-8";
    std::string body;
    std::vector<std::pair<std::string, std::string>> fields;

    /// One line of text.
    static Response plain(int status, const std::string& line) {
        return {.status = status, .body = line + "\n"};
    }
};

/// Cuts a stream into requests, with Boost.Beast. Safe on untrusted input.
class RequestReader {
public:
    RequestReader();
    ~RequestReader();

    void push(ByteSpan bytes);
    /// Throws Error for a request that is malformed, too long, or has a body.
    std::optional<Request> next();
    bool empty() const { return buffer_.empty() && !parser_; }

private:
    struct Parser;
    Bytes buffer_;
    std::size_t consumed_bytes_ = 0;
    std::unique_ptr<Parser> parser_;
};

/// The response as it goes on the wire. The default request closes the connection.
Bytes serialise(const Response& response, const Request& request = {});

}  // namespace overfly::server::http
