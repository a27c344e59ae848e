#pragma once

#include "server/core/server.hpp"

namespace overfly::server::http {

/// Makes the server answer HTTP too, under the same TLS, tokens, caps and limits. Returns the
/// address, with the port that was picked. Throws Error.
net::Endpoint open_port(Server& server, const net::Endpoint& endpoint);

}  // namespace overfly::server::http
