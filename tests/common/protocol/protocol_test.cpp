#include <random>

#include <gtest/gtest.h>

#include "common/base/error.hpp"
#include "common/protocol/fetch.hpp"
#include "common/protocol/rate.hpp"

namespace overfly::protocol {
namespace {

using dataset::Kind;
using dataset::TileRecord;

/// The only frame in `bytes`. It points into them.
Frame frame_in(const Bytes& bytes) {
    ByteReader in(bytes, "a frame");
    const std::uint64_t header = in.varint();
    EXPECT_EQ(header >> 3, in.remaining());
    return {static_cast<std::uint8_t>(header & 7), in.raw(in.remaining())};
}

Bytes answer(const Request& request, const TileRecord& tile) {
    Bytes scratch;
    ReplyWriter writer(request, scratch);
    while (writer.wanted()) writer.add(tile);
    return writer.finish();
}

std::size_t answer_bytes(const std::vector<std::size_t>& part_sizes) {
    std::vector<Bytes> parts;
    parts.reserve(part_sizes.size());
    for (const std::size_t size : part_sizes) parts.emplace_back(size);
    return answer({{{{}, 0, static_cast<int>(parts.size())}}}, TileRecord::of(parts)).size();
}

TEST(Rates, AreReadInTheSpellingsThatPeopleUse) {
    for (const char* text : {"1Mbit", "1Mbit/s", "1 Mbps", "1000kbps", "1Mb/s", "125kB/s", "125k",
                             "125000", "0.125M", "125KBps", "1mbit", " 1e6 bit/s "}) {
        EXPECT_DOUBLE_EQ(parse_rate(text), 125'000) << text;
    }
    EXPECT_DOUBLE_EQ(parse_rate("2MiB/s"), 2 << 20);
    EXPECT_EQ(parse_rate("0"), 0);
}

TEST(Sizes, AreReadInTheSpellingsThatPeopleUse) {
    for (const char* text : {"50000", "50k", "50kB", "50 KB", "50kb", "0.05MB", "50000 bytes"}) {
        EXPECT_EQ(parse_size(text), 50'000) << text;
    }
    EXPECT_EQ(parse_size("2MiB"), 2 << 20);
    EXPECT_EQ(parse_size("3G"), 3'000'000'000);
}

TEST(RatesAndSizes, RefuseWhatIsNeither) {
    for (const char* text : {"", "fast", "-1", "-0", "nan", "inf", "1e30", "1,5M", "5 kg", "M"}) {
        EXPECT_THROW(parse_rate(text), Error) << text;
        EXPECT_THROW(parse_size(text), Error) << text;
    }
    EXPECT_THROW(parse_size("1Mbit"), Error);
}

TEST(Frames, ComeOutWholeHoweverTheStreamIsSplit) {
    const std::vector<Bytes> bodies{{}, Bytes(15, 1), Bytes(16, 2), Bytes(2048, 3), {4}};
    Bytes stream;
    for (const Bytes& body : bodies) ByteWriter(stream).raw(write_frame(5, body));
    for (std::size_t split = 0; split <= stream.size(); ++split) {
        FrameReader reader(2048);
        std::vector<Bytes> seen;
        for (const ByteSpan piece :
             {ByteSpan(stream).first(split), ByteSpan(stream).subspan(split)}) {
            reader.push(piece);
            while (const auto frame = reader.next()) {
                EXPECT_EQ(frame->type, 5);
                seen.emplace_back(frame->body.begin(), frame->body.end());
            }
        }
        ASSERT_EQ(seen, bodies) << split;
        EXPECT_TRUE(reader.empty());
    }
}

TEST(Frames, PastTheLimitAreRefusedByTheirHeaderAlone) {
    const Bytes too_long = write_frame(0, Bytes(2049));
    for (const Bytes& header : {Bytes(too_long.begin(), too_long.begin() + 3), Bytes(4, 0x80)}) {
        FrameReader reader(2048);
        reader.push(header);
        EXPECT_THROW(reader.next(), Error);
    }
}

TEST(Messages, SurviveTheRoundTrip) {
    const Open open{"Le Pic", "secret", 7, 1000};
    EXPECT_EQ(read_open(frame_in(write_open(open)).body), open);
    EXPECT_EQ(read_open(frame_in(write_open({})).body), Open{});
    const Opened opened{UINT64_MAX, "a", {1, 2, 3}};
    EXPECT_EQ(read_opened(frame_in(write_opened(opened)).body), opened);
    const std::vector<CatalogueEntry> entries{{"a", "A", 1, 2}, {"b", "", 3, 1ULL << 40}};
    EXPECT_EQ(read_catalogue(frame_in(write_catalogue(entries)).body), entries);
    const Refusal refusal{ErrorCode::busy, "full"};
    EXPECT_EQ(read_error(frame_in(write_error(refusal)).body), refusal);
    EXPECT_EQ(read_cancel(frame_in(write_cancel(300)).body), 300);
    EXPECT_EQ(read_list(frame_in(write_list("t")).body), "t");
}

TEST(Messages, AreTheBytesOfTheManualsExample) {
    EXPECT_EQ(write_open({"alps", "", std::nullopt, 50'000}),
              (Bytes{0x4b, 4, 'a', 'l', 'p', 's', 0, 0xd0, 0x86, 0x03}));
    const WrittenRequest request = write_request({{{Kind::heights, 2, -1, 3}, 1, 2}}, 7);
    EXPECT_EQ(request.frame, (Bytes{0x30, 1, 2, 1, 6, 1, 8}));
    EXPECT_EQ(answer(read_request(frame_in(request.frame), 7),
                     TileRecord::of({{}, {0xaa, 0xbb}, {0xcc}})),
              (Bytes{0x40, 2, 0xaa, 0xbb, 0xcc, 0x87, 0x53, 0x1d, 0x98}));
    EXPECT_EQ(write_cancel(0), (Bytes{0x0a, 0}));
    EXPECT_EQ(write_dropped(DropReason::cancelled), Bytes{0x01});
}

TEST(Requests, OfTheLargestShapeFitInAMessage) {
    const Range widest{{static_cast<Kind>(255), 255, INT32_MIN, INT32_MAX}, 3968, 128, true, 1};
    std::vector<Range> ranges(max_ranges, widest);
    const Bytes bytes = write_request(ranges, 1, max_server_body_bytes).frame;
    EXPECT_LE(frame_in(bytes).body.size(), max_client_body_bytes);
    EXPECT_EQ(read_request(frame_in(bytes), 1).ranges, ranges);
    ranges[0].first = 0;
    ++ranges[0].count;
    EXPECT_THROW(read_request(frame_in(write_request(ranges, 1).frame), 1), Error);
}

TEST(Replies, AreRefusedWithAnyBitWrongOrForAnotherRequest) {
    const TileRecord tile = TileRecord::of({{1, 2}, {}, {3, 4, 5}});
    const std::vector<Range> ranges{{{}, 0, 3, true}, {{}, 2, 1}};
    const WrittenRequest request = write_request(ranges, 7);
    const Bytes bytes = answer(read_request(frame_in(request.frame), 7), tile);
    const ByteSpan body = frame_in(bytes).body;
    const std::vector<RangeReply> replies = read_reply(body, ranges, request.seed);
    EXPECT_EQ(replies.at(0).hash, tile.hash);
    EXPECT_EQ(replies.at(1).parts, (std::vector<Bytes>{{3, 4, 5}}));

    for (std::size_t bit = 0; bit < 8 * body.size(); ++bit) {
        Bytes damaged(body.begin(), body.end());
        damaged[bit / 8] ^= 1 << bit % 8;
        EXPECT_THROW(read_reply(damaged, ranges, request.seed), Error);
        EXPECT_THROW(read_reply(body.first(bit / 8), ranges, request.seed), Error);
    }
    EXPECT_THROW(read_reply(body, ranges, write_request(ranges, 8).seed), Error);
    EXPECT_THROW(read_reply(body, ranges, write_request({ranges[1], ranges[0]}, 7).seed), Error);
}

TEST(Replies, LeaveOutThePartsOfATileThatIsHeld) {
    const TileRecord tile = TileRecord::of({Bytes(100), Bytes(100)});
    for (const std::uint64_t held : {tile.hash, tile.hash + 1}) {
        const Request request{{{{}, 0, 2, true, held}}};
        const Bytes bytes = answer(request, tile);
        EXPECT_EQ(read_reply(frame_in(bytes).body, request.ranges, 0).at(0).parts.size(),
                  held == tile.hash ? 0 : 2);
    }
}

TEST(TheBound, HoldsForAnySizes) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 2000; ++trial) {
        std::vector<std::size_t> sizes(1 + random() % 12);
        std::size_t total = 0;
        for (std::size_t& size : sizes) total += size = random() % (2 << random() % 15);
        ASSERT_LE(answer_bytes(sizes), answer_bytes_bound(sizes.size(), total));
    }
    EXPECT_LE(write_dropped(DropReason::damaged).size(), answer_bytes_bound(1, 0));
    EXPECT_LE(answer_bytes_bound(max_parts_per_request, max_part_bytes_per_request, max_ranges),
              max_server_body_bytes);
}

TEST(TheBound, IsReached) {
    EXPECT_EQ(answer_bytes({1000}), answer_bytes_bound(1, 1000));
    EXPECT_EQ(answer_bytes({128, 128, 100, 0}), answer_bytes_bound(4, 356));
    EXPECT_EQ(answer_bytes({16384, 128, 5}), answer_bytes_bound(3, 16517));
}

TEST(Printable, KeepsLettersAndDisarmsControlCharacters) {
    EXPECT_EQ(printable("Antönien\x1b[2J\n\xc2\x9b"), "Antönien?[2J??");
}

}  // namespace
}  // namespace overfly::protocol
