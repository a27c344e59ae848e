#include "server/http/message.hpp"

#include <utility>

#include <boost/beast/core/buffers_range.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>

#include "common/base/error.hpp"

namespace overfly::server::http {
namespace {

namespace beast = boost::beast;
using beast::http::field;

std::string bearer_token(beast::string_view authorization) {
    const beast::string_view scheme = "Bearer ";
    if (!beast::iequals(authorization.substr(0, scheme.size()), scheme)) return {};
    authorization.remove_prefix(scheme.size());
    while (authorization.starts_with(' ')) authorization.remove_prefix(1);
    return std::string(authorization);
}

}  // namespace

struct RequestReader::Parser : beast::http::request_parser<beast::http::empty_body> {};

RequestReader::RequestReader() = default;
RequestReader::~RequestReader() = default;

void RequestReader::push(ByteSpan bytes) {
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

std::optional<Request> RequestReader::next() {
    if (buffer_.empty()) return std::nullopt;
    if (!parser_) {
        parser_ = std::make_unique<Parser>();
        parser_->header_limit(max_request_bytes);
        consumed_bytes_ = 0;
    }
    beast::error_code error;
    const std::size_t count = parser_->put(boost::asio::buffer(buffer_), error);
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(count));
    consumed_bytes_ += count;
    // Beast applies its limit to each call apart.
    if (error == beast::http::error::header_limit || consumed_bytes_ > max_request_bytes) {
        throw Error("the request is longer than {} bytes", max_request_bytes);
    }
    if (error == beast::http::error::need_more) return std::nullopt;
    if (error) throw Error("the request is malformed: {}", error.message());
    if (!parser_->is_done()) throw Error("no request here takes a body");

    const auto message = std::exchange(parser_, nullptr)->release();
    const beast::string_view target = message.target();
    return Request{.method = std::string(message.method_string()),
                   .path = std::string(target.substr(0, target.find('?'))),
                   .token = bearer_token(message[field::authorization]),
                   .if_none_match = std::string(message[field::if_none_match]),
                   .keep_alive = message.keep_alive(),
                   .version_1_0 = message.version() == 10};
}

Bytes serialise(const Response& response, const Request& request) {
    beast::http::response<beast::http::empty_body> head;
    head.version(request.version_1_0 ? 10 : 11);
    head.result(response.status);
    head.keep_alive(request.keep_alive);
    const bool has_body = head.result() != beast::http::status::not_modified;
    if (has_body) {
        head.set(field::content_type, response.content_type);
        head.content_length(response.body.size());
    }
    head.set("X-Content-Type-Options", "nosniff");
    for (const auto& [name, value] : response.fields) head.set(name, value);

    Bytes bytes;
    const beast::http::fields::writer writer(head.base(), head.version(), head.result_int());
    for (const boost::asio::const_buffer buffer : beast::buffers_range(writer.get())) {
        ByteWriter(bytes).raw({static_cast<const std::uint8_t*>(buffer.data()), buffer.size()});
    }
    if (has_body && request.method != "HEAD") {
        bytes.insert(bytes.end(), response.body.begin(), response.body.end());
    }
    return bytes;
}

}  // namespace overfly::server::http
