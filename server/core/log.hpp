#pragma once

#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace overfly::server {

/// Writes events as logfmt: `event=opened dataset="my town"`. Values are quoted and escaped as
/// needed, so that no client's text can forge a line or a field. Thread-safe if the sink is.
class Log {
public:
    enum class Level { debug, info, warning, error };
    using Sink = std::function<void(Level level, const std::string& line)>;
    using Fields = std::initializer_list<std::pair<std::string_view, std::string_view>>;

    /// Discards everything.
    Log() = default;
    Log(Level least, Sink sink) : least_(least), sink_(std::move(sink)) {}

    void write(Level level, std::string_view event, Fields fields = {}) const;

private:
    Level least_ = Level::error;
    Sink sink_;
};

}  // namespace overfly::server
