#include "baker/input/raw_heightmap.hpp"

#include <cmath>
#include <memory>

#include <cpl_string.h>
#include <cpl_vsi.h>

#include "baker/input/gdal_handles.hpp"
#include "baker/input/text_files.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

/// Whether 16-bit numbers change less from one to the next when the high byte is the first.
bool high_byte_comes_first(const std::string& source, std::size_t count) {
    const std::string bytes = read_bytes(source, count / 3 * 2, 1 << 20);
    const auto roughness = [&](std::size_t high) {
        const auto number = [&](std::size_t at) {
            return (bytes[at + high] & 0xff) * 256 + (bytes[at + 1 - high] & 0xff);
        };
        std::int64_t sum = 0;
        for (std::size_t at = 2; at + 1 < bytes.size(); at += 2)
            sum += std::abs(number(at) - number(at - 2));
        return sum;
    };
    return roughness(0) < roughness(1);
}

}  // namespace

std::string describe_raw_heightmap(const RasterName& raster) {
    VSIStatBufL status;
    const std::size_t size = VSIStatL(raster.source.c_str(), &status) == 0 ? status.st_size : 0;
    const auto side_for = [&](std::size_t width) {
        const std::size_t count = size / width;
        const auto side = static_cast<std::size_t>(std::llround(std::sqrt(count)));
        return side * side * width == size ? side : 0;
    };
    const std::string name = lower_case(raster.unpacked);
    const std::size_t width = name.ends_with(".r32")                      ? 4
                              : name.ends_with(".r16") || side_for(2) > 0 ? 2
                                                                          : 1;
    const std::size_t side = side_for(width);
    if (side == 0) {
        throw Error(
            "{} has no header, and its {} bytes make no square of heights. Save it as a "
            "PNG or a TIFF, or give it a .hdr",
            raster.name, size);
    }
    const std::unique_ptr<char, decltype(&VSIFree)> path(
        CPLEscapeString(raster.source.c_str(), -1, CPLES_XML), VSIFree);
    const bool big_endian = width == 2 && high_byte_comes_first(raster.source, side * side);
    return source_in_memory(
        raster.source, fmt::format("<VRTDataset rasterXSize='{0}' rasterYSize='{0}'>"
                                   "<VRTRasterBand dataType='{1}' subClass='VRTRawRasterBand'>"
                                   "<SourceFilename>{2}</SourceFilename><ByteOrder>{3}</ByteOrder>"
                                   "</VRTRasterBand></VRTDataset>",
                                   side,
                                   width == 4   ? "Float32"
                                   : width == 2 ? "UInt16"
                                                : "Byte",
                                   path.get(), big_endian ? "MSB" : "LSB"));
}

}  // namespace overfly::baker
