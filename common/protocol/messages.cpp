#include "common/protocol/messages.hpp"

#include "common/base/error.hpp"

namespace overfly::protocol {
namespace {

constexpr std::size_t max_text_bytes = 2000;

Bytes client_frame(ClientType type, ByteSpan body) {
    return write_frame(static_cast<std::uint8_t>(type), body);
}

Bytes sealed_frame(ServerType type, Bytes& body) {
    seal(body);
    return write_frame(static_cast<std::uint8_t>(type), body);
}

ByteReader unsealed(ByteSpan body, const char* what) {
    return {unseal(body, what), what};
}

}  // namespace

void seal(Bytes& body, std::uint64_t seed) {
    ByteWriter(body).u32(static_cast<std::uint32_t>(hash_bytes(body, seed)));
}

ByteSpan unseal(ByteSpan body, const char* what, std::uint64_t seed) {
    ByteReader in(body, what);
    if (body.size() < checksum_bytes) in.fail("it ends too early");
    const ByteSpan content = in.raw(body.size() - checksum_bytes);
    if (in.u32() != static_cast<std::uint32_t>(hash_bytes(content, seed))) {
        in.fail("its checksum is wrong");
    }
    return content;
}

Bytes write_open(const Open& open) {
    Bytes body;
    ByteWriter out(body);
    out.text(open.name);
    out.text(open.token);
    out.varint(open.max_answer_bytes);
    if (open.known_generation) out.u64(*open.known_generation);
    return client_frame(ClientType::open, body);
}

Open read_open(ByteSpan body) {
    ByteReader in(body, "the open message");
    Open open;
    open.name = in.text(max_name_bytes);
    open.token = in.text(max_token_bytes);
    open.max_answer_bytes = in.varint();
    if (in.remaining() > 0) open.known_generation = in.u64();
    in.expect_end();
    return open;
}

Bytes write_opened(const Opened& opened) {
    Bytes body;
    ByteWriter out(body);
    out.u64(opened.generation);
    out.text(opened.name);
    out.raw(opened.manifest);
    return sealed_frame(ServerType::opened, body);
}

Opened read_opened(ByteSpan body) {
    ByteReader in = unsealed(body, "the server's first answer");
    Opened opened;
    opened.generation = in.u64();
    opened.name = in.text(max_name_bytes);
    const ByteSpan manifest = in.raw(in.remaining());
    opened.manifest.assign(manifest.begin(), manifest.end());
    return opened;
}

Bytes write_list(std::string_view token) {
    Bytes body;
    ByteWriter(body).text(token);
    return client_frame(ClientType::list, body);
}

std::string read_list(ByteSpan body) {
    ByteReader in(body, "the list message");
    std::string token = in.text(max_token_bytes);
    in.expect_end();
    return token;
}

Bytes write_catalogue(const std::vector<CatalogueEntry>& entries) {
    Bytes body;
    ByteWriter out(body);
    for (const CatalogueEntry& entry : entries) {
        out.text(entry.name);
        out.text(entry.title);
        out.u64(entry.generation);
        out.varint(entry.file_bytes);
    }
    return sealed_frame(ServerType::catalogue, body);
}

std::vector<CatalogueEntry> read_catalogue(ByteSpan body) {
    ByteReader in = unsealed(body, "the catalogue");
    std::vector<CatalogueEntry> entries;
    while (in.remaining() > 0) {
        entries.push_back(
            {in.text(max_name_bytes), in.text(max_text_bytes), in.u64(), in.varint()});
    }
    return entries;
}

Bytes write_cancel(std::uint64_t request_number) {
    Bytes body;
    ByteWriter(body).varint(request_number);
    return client_frame(ClientType::cancel, body);
}

std::uint64_t read_cancel(ByteSpan body) {
    ByteReader in(body, "the cancel message");
    const std::uint64_t number = in.varint();
    in.expect_end();
    return number;
}

Bytes write_ping() {
    return client_frame(ClientType::ping, {});
}

Bytes write_dropped(DropReason reason) {
    // The common case is one byte. It needs no checksum: at worst the client asks again.
    if (reason == DropReason::cancelled) {
        return write_frame(static_cast<std::uint8_t>(ServerType::dropped), {});
    }
    Bytes body{static_cast<std::uint8_t>(reason)};
    return sealed_frame(ServerType::dropped, body);
}

DropReason read_dropped(ByteSpan body) {
    if (body.empty()) return DropReason::cancelled;
    ByteReader in = unsealed(body, "the dropped message");
    const auto reason = static_cast<DropReason>(in.u8());
    in.expect_end();
    return reason;
}

const char* describe(DropReason reason) {
    switch (reason) {
        case DropReason::cancelled:
            return "it was cancelled";
        case DropReason::no_such_part:
            return "the dataset has no such tile or part";
        case DropReason::damaged:
            return "the tile is damaged in the dataset's file; check it with overfly-data verify";
        case DropReason::too_large:
            return "the request is for more than 4 MiB";
    }
    return "the server declined it";
}

Bytes write_error(const Refusal& refusal) {
    Bytes body;
    ByteWriter out(body);
    out.u8(static_cast<std::uint8_t>(refusal.code));
    out.text(std::string_view(refusal.message).substr(0, max_text_bytes));
    return sealed_frame(ServerType::error, body);
}

Refusal read_error(ByteSpan body) {
    ByteReader in = unsealed(body, "the error message");
    Refusal refusal{static_cast<ErrorCode>(in.u8()), in.text(max_text_bytes)};
    in.expect_end();
    return refusal;
}

std::string printable(std::string_view text) {
    std::string result;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        // U+0080 to U+009F are control characters too.
        const bool high_control = result.ends_with('\xc2') && byte >= 0x80 && byte < 0xa0;
        if (high_control) result.pop_back();
        result.push_back(byte < 0x20 || byte == 0x7f || high_control ? '?' : c);
    }
    return result;
}

}  // namespace overfly::protocol
