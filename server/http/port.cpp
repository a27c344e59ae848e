#include "server/http/port.hpp"

#include "common/base/error.hpp"
#include "server/http/pages.hpp"

namespace overfly::server::http {
namespace {

using protocol::ErrorCode;

constexpr const char* contents =
    "Overfly serves /healthz, /metrics, /catalogue and "
    "/datasets/NAME/{imagery,heights}/TIER/X/Y.j2k";

class HttpSession : public Connection {
public:
    using Connection::Connection;

private:
    void receive(ByteSpan bytes) override {
        reader_.push(bytes);
        read_request();
    }
    bool wants_input() const override { return !request_; }
    bool owes_answer() const override { return request_.has_value(); }

    void read_request() {
        request_ = reader_.next();
        if (request_) {
            ++service().metrics.http_requests;
            note_message();
        } else if (!reader_.empty()) {
            note_partial_message();
        }
    }

    Bytes next_answer() override {
        if (!response_) response_ = respond(*request_);
        if (!response_) return {};
        Bytes answer = serialise(*std::exchange(response_, std::nullopt), *request_);
        if (!request_->keep_alive) end_with({});
        request_.reset();
        try {
            if (!ending()) read_request();
        } catch (const Error& error) {
            end({ErrorCode::malformed, error.what()});
        }
        return answer;
    }

    Bytes farewell(const protocol::Refusal& refusal) const override {
        if (refusal.passing() && reader_.empty()) return {};
        const int passing_status = refusal.code == ErrorCode::timeout ? 408 : 503;
        return serialise(
            Response::plain(refusal.passing() ? passing_status : 400, refusal.message));
    }

    /// Nothing if the disk has been asked.
    std::optional<Response> respond(const Request& request) {
        if (request.method != "GET" && request.method != "HEAD") {
            return Response{.status = 405, .fields = {{"Allow", "GET, HEAD"}}};
        }
        if (request.path == "/healthz") return Response::plain(200, "ok");
        if (request.path == "/catalogue") return catalogue_page(service(), request.token);
        if (request.path == "/metrics") {
            return admitted(every_dataset) ? metrics_page(service()) : denial();
        }
        const std::optional<TileAddress> address = parse_tile_path(request.path);
        if (!address) return Response::plain(request.path == "/" ? 200 : 404, contents);
        if (!admitted(address->dataset)) return denial();
        const std::shared_ptr<Edition> edition = service().library.find(address->dataset);
        if (!edition) return Response::plain(404, "there is no such dataset; see /catalogue");
        read_tile(*edition, address->key);
        return std::nullopt;
    }

    void read_tile(Edition& from, const dataset::TileKey& key) {
        read_from_disk(from, [this, &shared = service(), key, tags = request_->if_none_match](
                                 const Edition& edition, const dataset::DatasetFile& file) {
            return [this, page = tile_page(shared, edition, file, key, tags)]() mutable {
                response_ = std::move(page);
            };
        });
    }

    bool admitted(const std::string& dataset) const {
        return service().access.admits(dataset, Access::digest(request_->token));
    }

    Response denial() const {
        ++service().metrics.denials;
        Response response = Response::plain(401, "send a valid token: Authorization: Bearer TOKEN");
        response.fields = {{"WWW-Authenticate", "Bearer"}};
        return response;
    }

    RequestReader reader_;
    std::optional<Request> request_;
    std::optional<Response> response_;
};

}  // namespace

net::Endpoint open_port(Server& server, const net::Endpoint& endpoint) {
    return server.listen(
        endpoint, [](Arrival arrival) { return std::make_shared<HttpSession>(std::move(arrival)); },
        serialise(Response::plain(503, "the server is full")));
}

}  // namespace overfly::server::http
