#include "common/picture/difference.hpp"

#include <cmath>

#include "common/base/error.hpp"

namespace overfly::picture {

double mean_squared_error(const Image& a, const Image& b) {
    if (a.width() != b.width() || a.height() != b.height()) {
        throw Error("the pictures differ in size: {}x{} and {}x{}", a.width(), a.height(),
                    b.width(), b.height());
    }
    std::int64_t sum = 0;
    for (std::size_t i = 0; i < a.values().size(); ++i) {
        const Rgba p = a.values()[i];
        const Rgba q = b.values()[i];
        for (const int difference : {p.r - q.r, p.g - q.g, p.b - q.b})
            sum += difference * difference;
    }
    return static_cast<double>(sum) / (3.0 * static_cast<double>(a.values().size()));
}

double psnr_db(double mean_squared_error) {
    return 10 * std::log10(255.0 * 255.0 / mean_squared_error);
}

double psnr_db(const Image& a, const Image& b) {
    return psnr_db(mean_squared_error(a, b));
}

}  // namespace overfly::picture
