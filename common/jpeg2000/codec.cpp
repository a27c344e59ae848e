#include "common/jpeg2000/codec.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "common/jpeg2000/main_header.hpp"
#include "common/jpeg2000/openjpeg_handles.hpp"

namespace overfly::jpeg2000 {
namespace {

/// Only the first `band_count` bands go in.
Bytes codestream_of(const MainHeader& header, const ChunkSet& chunks, int band_count) {
    Bytes stream = header.bytes();
    std::size_t size = stream.size() + 16 + header.layer_count() * resolution_count * 3;
    for (const std::vector<ByteSpan>& band : chunks) {
        if (std::ssize(band) > header.layer_count()) {
            throw Error("a tile has {} layers, but its header has {}", band.size(),
                        header.layer_count());
        }
        for (const ByteSpan chunk : band) size += chunk.size();
    }
    stream.reserve(size);

    constexpr std::array<std::uint8_t, 14> sot_sod{0xff, 0x90, 0, 10, 0, 0,    0,
                                                   0,    0,    0, 0,  1, 0xff, 0x93};
    const std::size_t tile_at = stream.size();
    ByteWriter out(stream);
    out.raw(sot_sod);
    for (int layer = 0; layer < header.layer_count(); ++layer) {
        for (int band = 0; band < std::ssize(chunks); ++band) {
            if (band < band_count && layer < std::ssize(chunks[band])) {
                out.raw(chunks[band][layer]);
            } else {
                stream.resize(stream.size() + resolutions_in(band) * header.plane_count());
            }
        }
    }
    const std::size_t tile_bytes = stream.size() - tile_at;
    for (int i = 0; i < 4; ++i) stream[tile_at + 6 + i] = tile_bytes >> (24 - 8 * i) & 0xff;
    out.u8(0xff);
    out.u8(0xd9);
    return stream;
}

OPJ_SIZE_T read_from_span(void* buffer, OPJ_SIZE_T wanted, void* user) {
    ByteSpan& rest = *static_cast<ByteSpan*>(user);
    if (rest.empty()) return static_cast<OPJ_SIZE_T>(-1);
    const std::size_t size = std::min(wanted, rest.size());
    std::memcpy(buffer, rest.data(), size);
    rest = rest.subspan(size);
    return size;
}

ImageHandle run_decoder(ByteSpan codestream, int reduce) {
    const Codec codec(opj_create_decompress(OPJ_CODEC_J2K), "decode");
    opj_dparameters_t parameters;
    opj_set_default_decoder_parameters(&parameters);
    parameters.cp_reduce = reduce;
    codec.require(opj_setup_decoder(codec.get(), &parameters));

    // With a small buffer, the packets are read straight into their place.
    const StreamHandle stream(opj_stream_create(256, OPJ_TRUE), opj_stream_destroy);
    codec.require(stream != nullptr);
    opj_stream_set_read_function(stream.get(), read_from_span);
    opj_stream_set_user_data_length(stream.get(), codestream.size());
    opj_stream_set_user_data(stream.get(), &codestream, nullptr);

    opj_image_t* handle = nullptr;
    const bool has_header = opj_read_header(stream.get(), codec.get(), &handle);
    ImageHandle image(handle, opj_image_destroy);
    codec.require(has_header && opj_decode(codec.get(), stream.get(), handle));
    for (OPJ_UINT32 plane = 0; plane < image->numcomps; ++plane) {
        const opj_image_comp_t& samples = image->comps[plane];
        const OPJ_UINT32 expected = side >> reduce;
        codec.require(samples.data != nullptr && samples.w == expected && samples.h == expected);
    }
    return image;
}

}  // namespace

Bytes assemble(ByteSpan main_header, const ChunkSet& chunks) {
    return codestream_of(MainHeader(main_header), chunks, /*band_count=*/3);
}

std::vector<Plane> decode(ByteSpan main_header, const ChunkSet& chunks, int plane_count,
                          int reduce) {
    assert(reduce >= 0 && reduce < resolution_count);
    MainHeader header(main_header);
    if (header.plane_count() != plane_count) {
        throw Error("a JPEG 2000 main header is damaged: it has {} planes instead of {}",
                    header.plane_count(), plane_count);
    }
    // OpenJPEG rounds and clips to the declared range, so it is told of a wider and finer one.
    const bool lossy = header.wavelet() == Wavelet::cdf_97;
    header.declare_signed_samples(lossy ? imagery_bits + 8 : height_bits + 4);
    if (lossy) header.spend_guard_bits();
    const float scale = lossy ? 1.F / 64 : 1;
    const float middle = plane_count == 3 ? 1 << (imagery_bits - 1) : 0;

    const ImageHandle image =
        run_decoder(codestream_of(header, chunks, std::max(3 - reduce, 1)), reduce);
    std::vector<Plane> planes;
    for (int index = 0; index < plane_count; ++index) {
        const std::span<float> out = planes.emplace_back(side >> reduce, side >> reduce).values();
        const OPJ_INT32* samples = image->comps[index].data;
        std::transform(samples, samples + out.size(), out.begin(), [=](OPJ_INT32 sample) {
            return static_cast<float>(sample) * scale + middle;
        });
    }
    return planes;
}

}  // namespace overfly::jpeg2000
