#pragma once

#include "common/base/raster.hpp"
#include "tests/support/process.hpp"

namespace overfly::testing {

/// An X display of our own, with a keyboard and a mouse. Every function throws Error.
class Desktop {
public:
    Desktop(int width_px, int height_px);
    ~Desktop();

    /// For the programs that are to show on it.
    Environment environment() const { return {"DISPLAY=" + display_}; }
    void xdotool(Arguments arguments) const;
    Image picture() const;
    /// Waits for a picture that is neither empty nor changing.
    Image settled_picture() const;

private:
    TemporaryFolder folder_;
    Process server_;
    std::string display_;
};

}  // namespace overfly::testing
