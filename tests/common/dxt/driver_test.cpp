#include <algorithm>

#include <gtest/gtest.h>

#include "client/gl/handles.hpp"
#include "client/gl/headless_context.hpp"
#include "common/dxt/texture.hpp"
#include "tests/common/dxt/samples.hpp"

namespace overfly::dxt {
namespace {

constexpr const char* cover_the_target = R"(#version 410 core
void main() { gl_Position = vec4(gl_VertexID / 2 * 4 - 1, gl_VertexID % 2 * 4 - 1, 0, 1); })";

constexpr const char* copy_texels = R"(#version 410 core
uniform sampler2D source;
uniform int level;
out vec4 colour;
void main() { colour = texelFetch(source, ivec2(gl_FragCoord.xy), level); })";

/// Decodes by drawing, since glGetTexImage may take another path than the sampler does.
class DxtDriver : public ::testing::Test {
protected:
    DxtDriver() {
        for (const auto& [stage, source] :
             {std::pair<GLenum, const char*>(GL_VERTEX_SHADER, cover_the_target),
              {GL_FRAGMENT_SHADER, copy_texels}}) {
            const GLuint shader = glCreateShader(stage);
            glShaderSource(shader, 1, &source, nullptr);
            glCompileShader(shader);
            glAttachShader(program_, shader);
        }
        glLinkProgram(program_);
        glUseProgram(program_);
        glBindVertexArray(no_vertices_.id());
        glBindTexture(GL_TEXTURE_2D, source_.id());
        glBindRenderbuffer(GL_RENDERBUFFER, colours_.id());
        glBindFramebuffer(GL_FRAMEBUFFER, target_.id());
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                                  colours_.id());
    }

    void SetUp() override {
        if (!context_.driver().has_s3tc) GTEST_SKIP() << "this driver has no S3TC";
    }

    static void upload(const Texture& texture) {
        constexpr std::array<GLenum, 3> formats{GL_COMPRESSED_RGB_S3TC_DXT1_EXT,
                                                GL_COMPRESSED_RGBA_S3TC_DXT1_EXT,
                                                GL_COMPRESSED_RGBA_S3TC_DXT5_EXT};
        for (int level = 0; level < std::ssize(texture.levels); ++level) {
            const Bytes& blocks = texture.levels[level];
            glCompressedTexImage2D(
                GL_TEXTURE_2D, level, formats.at(static_cast<int>(texture.format)),
                side_at_level(texture.width, level), side_at_level(texture.height, level), 0,
                static_cast<GLsizei>(blocks.size()), blocks.data());
        }
    }

    Image draw(int level, int width, int height) const {
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, width, height);
        glViewport(0, 0, width, height);
        glUniform1i(glGetUniformLocation(program_, "level"), level);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        Image image(width, height);
        glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, image.row(0));
        EXPECT_EQ(glGetError(), GL_NO_ERROR);
        return image;
    }

private:
    gl::HeadlessContext context_;
    GLuint program_ = glCreateProgram();  // It and its shaders end with the context.
    gl::VertexArray no_vertices_;
    gl::Texture source_;
    gl::Renderbuffer colours_;
    gl::Framebuffer target_;
};

TEST_F(DxtDriver, SamplesEveryLevelAsWeDecodeItWithinTheFormatsRounding) {
    Image shaded = photo_like(70, 37, 1);
    for (Rgba& texel : shaded.values()) texel.a = texel.g;
    int largest = 0;
    for (const Image& image : {shaded, with_holes(photo_like(70, 37, 2), 3)}) {
        for (const Format format : all_formats) {
            for (const Method method : all_methods) {
                if (method == Method::optimal && image != shaded) continue;  // Slow on noise.
                const Texture texture =
                    encode_texture(image, {.method = method, .format = format}, Mipmaps::all);
                upload(texture);
                for (int level = 0; level < std::ssize(texture.levels); ++level) {
                    const Image ours = decode_level(texture, level);
                    largest = std::max(
                        largest,
                        largest_difference(draw(level, ours.width(), ours.height()), ours));
                }
            }
        }
    }
    RecordProperty("largest_difference", largest);
    // Direct3D allows a GPU 1 + 3 % of the endpoints' distance. Mesa's renderers come much closer.
    const bool software = std::string_view(reinterpret_cast<const char*>(glGetString(GL_RENDERER)))
                              .starts_with("llvmpipe");
    EXPECT_LE(largest, software ? 1 : 8);
}

}  // namespace
}  // namespace overfly::dxt
