#include "client/app/flags.hpp"

#include <charconv>
#include <cmath>

#include <CLI/CLI.hpp>

#include "common/base/error.hpp"
#include "common/base/version.hpp"

namespace overfly::app {
namespace {

void take_named(const char* flag, const Flags::Take& take, const std::string& value) try {
    take(value);
} catch (const Error& error) {
    if (flag[0] != '-' || std::string_view(error.what()).starts_with(flag)) throw;
    throw Error("{}: {}", flag, error.what());
}

}  // namespace

struct Flags::Parser : CLI::App {
    using CLI::App::App;
};

Flags::Flags(const char* description, const char* footer)
    : parser_(std::make_unique<Parser>(description, "overfly")) {
    parser_->footer(footer);
    parser_->set_version_flag("--version", fmt::format("overfly {}", version()));
}

Flags::~Flags() = default;

void Flags::group(const char* name) {
    parser_->option_defaults()->group(name);
}

void Flags::text(const char* flag, const char* form, const char* help, const Take& take) {
    const auto checked = [=](const std::string& value) { take_named(flag, take, value); };
    parser_->add_option_function<std::string>(flag, checked, help)->type_name(form);
}

void Flags::texts(const char* flag, const char* form, const char* help, const Take& take) {
    const auto checked = [=](const CLI::results_t& values) {
        for (const std::string& value : values) take_named(flag, take, value);
        return true;
    };
    CLI::Option* option = parser_->add_option(flag, checked, help)->type_name(form)->take_all();
    if (flag[0] != '-') option->expected(1, -1)->allow_extra_args();
}

void Flags::toggle(const char* flag, const char* help, const std::function<void()>& take) {
    parser_->add_flag_callback(flag, take, help);
}

void Flags::number(const char* flag, const char* form, const char* help, double least, double most,
                   const std::function<void(double)>& take) {
    text(flag, form, help, [=](const std::string& given) {
        const double value = numbers<1>(flag, given, "", "a number")[0];
        if (value < least || value > most)
            throw Error("{} runs from {} to {}, not {}", flag, least, most, given);
        take(value);
    });
}

bool Flags::parse(const std::vector<std::string>& arguments) try {
    parser_->parse(std::vector(arguments.rbegin(), arguments.rend()));
    return true;
} catch (const CLI::Success& done) {
    parser_->exit(done);
    return false;
} catch (const CLI::ParseError& error) {
    throw Error("{}; see --help", error.what());
}

bool Flags::given(const char* flag) const {
    return parser_->count(flag) > 0;
}

int Flags::index_of(const char* flag, const char* names, const std::string& given) {
    const std::vector<std::string> all = CLI::detail::split(names, '|');
    const auto found = std::ranges::find(all, given);
    if (found == all.end()) throw Error("{} takes {}, not \"{}\"", flag, names, given);
    return static_cast<int>(found - all.begin());
}

void read_numbers(const char* flag, const std::string& text, std::string_view separators,
                  const char* form, std::span<double> values) {
    std::size_t at = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        at = std::min(text.find_first_not_of(" +", at), text.size());
        const auto [end, error] =
            std::from_chars(text.data() + at, text.data() + text.size(), values[i]);
        at = std::min(text.find_first_not_of(' ', end - text.data()), text.size());
        const bool ends =
            i + 1 == values.size()
                ? at == text.size()
                : at < text.size() && separators.find(text[at++]) != std::string::npos;
        if (error != std::errc() || !std::isfinite(values[i]) || !ends) {
            throw Error("{} takes {}, not \"{}\"", flag, form, text);
        }
    }
}

}  // namespace overfly::app
