#include "common/jpeg2000/encoder.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "common/jpeg2000/main_header.hpp"
#include "common/jpeg2000/openjpeg_handles.hpp"
#include "common/jpeg2000/packets.hpp"

namespace overfly::jpeg2000 {
namespace {

// Blocks of 32² take 2.5 % more bytes and a quarter more time, and are no better in early layers.
constexpr int code_block_side = 64;
constexpr std::array<std::uint8_t, 2> eph_marker{0xff, 0x92};

int coded_bits(std::size_t plane_count, Wavelet wavelet) {
    if (plane_count == 1) return height_bits;
    // The reversible colour transform doubles the chroma's range, which could overrun the guard
    // bits on saturated patterns.
    return wavelet == Wavelet::le_gall_53 ? imagery_bits + 1 : imagery_bits;
}

ImageHandle image_of(const std::vector<Plane>& planes, int bits) {
    std::vector<opj_image_cmptparm_t> layout(
        planes.size(),
        {.dx = 1, .dy = 1, .w = side, .h = side, .prec = static_cast<OPJ_UINT32>(bits), .sgnd = 1});
    ImageHandle image(opj_image_create(layout.size(), layout.data(), OPJ_CLRSPC_UNSPECIFIED),
                      opj_image_destroy);
    if (!image) throw std::bad_alloc();
    image->x1 = image->y1 = side;
    const int middle = planes.size() == 3 ? 1 << (imagery_bits - 1) : 0;
    for (std::size_t index = 0; index < planes.size(); ++index) {
        assert(planes[index].width() == side && planes[index].height() == side);
        std::ranges::transform(planes[index].values(), image->comps[index].data, [=](float value) {
            return static_cast<OPJ_INT32>(std::lrint(value)) - middle;
        });
    }
    return image;
}

opj_cparameters_t parameters_for(const opj_image_t& image, Wavelet wavelet,
                                 const std::vector<double>& layer_errors) {
    opj_cparameters_t parameters;
    opj_set_default_encoder_parameters(&parameters);
    parameters.numresolution = resolution_count;
    parameters.cblockw_init = parameters.cblockh_init = code_block_side;
    parameters.irreversible = wavelet == Wavelet::cdf_97 ? 1 : 0;
    parameters.tcp_mct = image.numcomps == 3 ? 1 : 0;
    parameters.csty = 4;  // EPH markers show where each packet's payload starts.
    parameters.cp_fixed_quality = 1;
    const double peak = std::exp2(image.comps[0].prec) - 1;
    for (const double error : layer_errors) {
        parameters.tcp_distoratio[parameters.tcp_numlayers++] =
            error > 0 ? static_cast<float>(10 * std::log10(peak * peak / error)) : 0;
    }
    return parameters;
}

OPJ_SIZE_T append_to_bytes(void* buffer, OPJ_SIZE_T size, void* user) {
    ByteWriter(*static_cast<Bytes*>(user)).raw({static_cast<const std::uint8_t*>(buffer), size});
    return size;
}

Bytes run_encoder(opj_image_t& image, opj_cparameters_t parameters) {
    const Codec codec(opj_create_compress(OPJ_CODEC_J2K), "encode");
    const std::array<const char*, 2> packet_lengths{"PLT=YES", nullptr};
    codec.require(opj_setup_encoder(codec.get(), &parameters, &image) &&
                  opj_encoder_set_extra_options(codec.get(), packet_lengths.data()));
    Bytes codestream;
    const StreamHandle stream(opj_stream_create(1 << 16, OPJ_FALSE), opj_stream_destroy);
    codec.require(stream != nullptr);
    opj_stream_set_write_function(stream.get(), append_to_bytes);
    opj_stream_set_user_data(stream.get(), &codestream, nullptr);
    codec.require(opj_start_compress(codec.get(), &image, stream.get()) &&
                  opj_encode(codec.get(), stream.get()) &&
                  opj_end_compress(codec.get(), stream.get()));
    return codestream;
}

/// Bit stuffing keeps the marker out of a packet's header, so the first one found is the real one.
void append_without_marker(Chunk& chunk, ByteSpan packet) {
    const auto marker = std::ranges::search(packet, eph_marker);
    chunk.bytes.insert(chunk.bytes.end(), packet.begin(), marker.begin());
    chunk.bytes.insert(chunk.bytes.end(), marker.end(), packet.end());
    chunk.payload_bytes += packet.end() - marker.end();
}

}  // namespace

ChunkSet EncodedTile::chunk_set(std::size_t layer_count) const {
    ChunkSet set;
    for (std::size_t band = 0; band < chunks.size(); ++band) {
        for (const Chunk& chunk : chunks[band]) {
            if (set[band].size() < layer_count) set[band].emplace_back(chunk.bytes);
        }
    }
    return set;
}

EncodedTile encode(const std::vector<Plane>& planes, Wavelet wavelet,
                   const std::vector<double>& layer_errors) {
    assert(planes.size() == 3 || (planes.size() == 1 && wavelet == Wavelet::le_gall_53));
    assert(!layer_errors.empty() && layer_errors.size() <= 100);
    const ImageHandle image = image_of(planes, coded_bits(planes.size(), wavelet));
    const Bytes codestream = run_encoder(*image, parameters_for(*image, wavelet, layer_errors));

    EncodedTile tile{.main_header = MainHeader::of_marked_codestream(codestream).bytes()};
    const std::vector<ByteSpan> packets = packets_of(codestream);
    std::size_t next = 0;
    for (std::size_t layer = 0; layer < layer_errors.size(); ++layer) {
        for (int band = 0; band < std::ssize(tile.chunks); ++band) {
            Chunk& chunk = tile.chunks[band].emplace_back();
            for (std::size_t i = 0; i < resolutions_in(band) * planes.size(); ++i) {
                append_without_marker(chunk, packets.at(next++));
            }
        }
    }
    return tile;
}

}  // namespace overfly::jpeg2000
