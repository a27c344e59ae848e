#include "client/ui/tools/file_fields.hpp"

#include <fmt/format.h>

#include "client/ui/tools/drawing.hpp"
#include "common/base/names.hpp"

namespace overfly::ui::tools {

namespace fs = std::filesystem;

fs::path file_named(const std::string& text) {
    std::error_code ignored;
    return fs::absolute(typed_path(text), ignored);
}

bool file_field(const char* label, std::string& text, const char* explanation) {
    const std::string before = text;
    {
        const Labelled labelled(label);
        field("##", "", text);
    }
    hint(fmt::format("{}\n{}", explanation, file_named(text).string()));
    return text != before;
}

void SaveField::adopt(const fs::path& file) {
    std::error_code ignored;
    name_ = file.string();
    own_ = {file_named(name_), fs::last_write_time(file, ignored)};
}

void SaveField::lay_out(const Context& context, const char* label, const char* explanation,
                        const char* button, const std::function<void(const fs::path&)>& write) {
    ImGui::PushID(label);
    if (file_field(label, name_, explanation)) asks_ = false;
    const fs::path file = file_named(name_);
    bool writes = false;
    if (asks_) {
        paragraph(file.string() + " is there already.", colours::warning);
        writes = line_button("Replace it", 0, 2);
        asks_ = !line_button("Keep it", 1, 2, true, /*primary=*/true) && !writes;
    } else if (line_button(button, 0, 1, !name_.empty())) {
        std::error_code ignored;
        asks_ = fs::exists(file, ignored) &&
                own_ != std::pair(file, fs::last_write_time(file, ignored));
        writes = !asks_;
    }
    if (writes && context.attempt([&] { write(file); }) && !is_written_later_) {
        const std::string typed = name_;
        adopt(file);
        name_ = typed;
        context.notices.tell("Saved " + file.string());
    }
    ImGui::PopID();
}

}  // namespace overfly::ui::tools
