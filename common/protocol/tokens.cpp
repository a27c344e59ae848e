#include "common/protocol/tokens.hpp"

#include <sstream>

#include "common/base/error.hpp"
#include "common/protocol/messages.hpp"
#include "common/text/text_file.hpp"

namespace overfly::protocol {

void check_token(const std::string& token) {
    if (token.empty() || token.size() > max_token_bytes || printable(token) != token ||
        token.starts_with(' ') || token.ends_with(' ')) {
        throw Error("a token must be 1 to {} bytes of text, with no space at either end",
                    max_token_bytes);
    }
}

std::vector<std::string> read_token_file(const std::filesystem::path& path) {
    constexpr const char* space = " \t\r";
    constexpr std::size_t max_file_bytes = 1 << 20;
    std::istringstream lines(text::read_file(path, max_file_bytes));
    std::vector<std::string> tokens;
    int number = 0;
    for (std::string line; ++number, std::getline(lines, line);) {
        line.erase(line.find_last_not_of(space) + 1).erase(0, line.find_first_not_of(space));
        if (line.empty() || line.starts_with('#')) continue;
        try {
            check_token(line);
        } catch (const Error& error) {
            throw Error("{}, line {}: {}", path.string(), number, error.what());
        }
        tokens.push_back(line);
    }
    if (tokens.empty()) throw Error("{} holds no token. Put one on each line", path.string());
    return tokens;
}

}  // namespace overfly::protocol
