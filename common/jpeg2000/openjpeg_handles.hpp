#pragma once

#include <memory>
#include <string>

#include <openjpeg.h>

#include "common/base/error.hpp"

namespace overfly::jpeg2000 {

using StreamHandle = std::unique_ptr<opj_stream_t, decltype(&opj_stream_destroy)>;
using ImageHandle = std::unique_ptr<opj_image_t, decltype(&opj_image_destroy)>;

/// An OpenJPEG codec that remembers its first complaint.
class Codec {
public:
    Codec(opj_codec_t* handle, const char* task) : handle_(handle, opj_destroy_codec), task_(task) {
        require(handle != nullptr);
        opj_set_error_handler(handle, remember, &complaint_);
    }
    Codec(const Codec&) = delete;
    Codec& operator=(const Codec&) = delete;

    opj_codec_t* get() const { return handle_.get(); }

    void require(bool success) const {
        if (success) return;
        throw Error("cannot {} a JPEG 2000 tile: {}", task_,
                    complaint_.empty() ? "OpenJPEG gives no reason" : complaint_);
    }

private:
    static void remember(const char* message, void* user) {
        std::string& complaint = *static_cast<std::string*>(user);
        if (!complaint.empty()) return;
        complaint = message;
        complaint.erase(complaint.find_last_not_of('\n') + 1);
    }

    std::string complaint_;
    std::unique_ptr<opj_codec_t, decltype(&opj_destroy_codec)> handle_;
    const char* task_;
};

}  // namespace overfly::jpeg2000
