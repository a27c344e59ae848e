#pragma once

#include "client/navigation/bookmarks.hpp"
#include "client/navigation/typed_place.hpp"
#include "client/ui/tools/tool.hpp"

namespace overfly::ui::tools {

/// Going to coordinates, sites and bookmarks, and copying the view.
class PlacesTool : public Tool {
public:
    explicit PlacesTool(const Context& context)
        : bookmarks_(kept_file(context.state, "bookmarks"), context.site.world()) {
        try {
            bookmarks_.load();
        } catch (const Error&) {
            // Opening the card says so.
            return;
        }
    }

    const char* name() const override { return "Places"; }
    std::vector<Shortcut> shortcuts() override;
    void lay_out_card(const Context& context) override;
    /// Reads the bookmarks afresh, as another viewer may have changed them.
    void on_open(const Context& context) override;
    /// Marks the place that was last gone to.
    void draw(const Context& context, bool open) override;
    void add_labels(const Context& context, std::vector<navigation::Label>& labels) override;

private:
    void add_bookmark(const Context& context);
    void lay_out_search(const Context& context);
    void lay_out_bookmarks(const Context& context);
    void read_query(const Context& context);
    void go(const Context& context);

    navigation::Bookmarks bookmarks_;
    /// The labels of the bookmarks, and what they were placed for.
    std::vector<navigation::Label> labels_;
    std::pair<std::vector<navigation::PoseEntry>, const terrain::Scene*> labelled_;
    bool takes_keyboard_ = false;
    std::string query_;
    std::string read_query_;
    std::optional<navigation::TypedPlace> typed_place_;
    std::string error_;
    /// A text that is still being typed shows no error.
    bool submitted_ = false;
    std::optional<geo::Place> pin_;
    std::string name_;
    std::optional<navigation::PoseEntry> deleted_;
};

}  // namespace overfly::ui::tools
