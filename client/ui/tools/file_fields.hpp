#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "client/ui/tools/context.hpp"

namespace overfly::ui::tools {

/// The absolute path of a name as it is typed.
std::filesystem::path file_named(const std::string& text);

/// Returns whether the text has changed.
bool file_field(const char* label, std::string& text, const char* explanation);

/// A file's name and a button that writes it. It asks before it replaces any but its own file.
class SaveField {
public:
    /// If it `is_written_later`, the caller tells when that is done.
    explicit SaveField(std::string name, bool is_written_later = false)
        : name_(std::move(name)), is_written_later_(is_written_later) {}

    /// The file that the content has come from.
    void adopt(const std::filesystem::path& file);
    /// `write` may throw Error, which is shown.
    void lay_out(const Context& context, const char* label, const char* explanation,
                 const char* button,
                 const std::function<void(const std::filesystem::path&)>& write);

private:
    std::string name_;
    bool is_written_later_;
    std::pair<std::filesystem::path, std::filesystem::file_time_type> own_;
    bool asks_ = false;
};

}  // namespace overfly::ui::tools
