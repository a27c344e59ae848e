#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace overfly::app {

/// The command line: flags whose text a function takes in. An Error from it gets the flag's name.
class Flags {
public:
    using Take = std::function<void(const std::string&)>;

    Flags(const char* description, const char* footer);
    ~Flags();

    /// The heading, in the help, of the flags that follow.
    void group(const char* name);
    void text(const char* flag, const char* form, const char* help, const Take& take);
    /// The same for a flag that may be given many times, or for the arguments that have no flag.
    void texts(const char* flag, const char* form, const char* help, const Take& take);
    void toggle(const char* flag, const char* help, const std::function<void()>& take);
    void number(const char* flag, const char* form, const char* help, double least, double most,
                const std::function<void(double)>& take);
    void number(const char* flag, const char* form, const char* help, double least, double most,
                double& value) {
        number(flag, form, help, least, most, [&value](double given) { value = given; });
    }

    /// `names` lists the enumerators in their order, with a bar between them.
    template <typename Enum>
    void choice(const char* flag, const char* names, const char* help, Enum& value) {
        text(flag, names, help, [=, &value](const std::string& given) {
            value = static_cast<Enum>(index_of(flag, names, given));
        });
    }

    /// `arguments` lack the program's name. False if it has printed the help or the version. Throws
    /// Error.
    bool parse(const std::vector<std::string>& arguments);
    bool given(const char* flag) const;

private:
    static int index_of(const char* flag, const char* names, const std::string& given);

    struct Parser;
    std::unique_ptr<Parser> parser_;
};

/// Fills `values` with as many finite numbers, or throws an Error that shows `form`.
void read_numbers(const char* flag, const std::string& text, std::string_view separators,
                  const char* form, std::span<double> values);

template <std::size_t count>
std::array<double, count> numbers(const char* flag, const std::string& text,
                                  std::string_view separators, const char* form) {
    std::array<double, count> values{};
    read_numbers(flag, text, separators, form, values);
    return values;
}

}  // namespace overfly::app
