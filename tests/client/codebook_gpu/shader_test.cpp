#include <gtest/gtest.h>

#include "client/codebook_gpu/stack_binding.hpp"
#include "client/codebook_gpu/textures.hpp"
#include "client/gl/headless_context.hpp"
#include "client/gl/target.hpp"
#include "common/base/error.hpp"
#include "common/codebook/decoder.hpp"
#include "tests/common/codebook/random_level.hpp"

namespace overfly::codebook_gpu {
namespace {

using namespace codebook;

constexpr int side_px = 384;
/// Not a round number, so that pixels fall on, between and outside the samples.
constexpr float samples_per_px = 0.39F;
/// DXT1's thirds and the filter's 8-bit weights, in the base and again in the detail.
constexpr int rounding = 4;

const char* const vertex_source = R"(
void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); })";

const char* const fragment_source = R"(
uniform CodebookLevel level;
uniform bool show_source;
uniform float samples_per_px;
out vec4 colour;
void main() {
    vec2 position = floor(gl_FragCoord.xy) * samples_per_px;
    colour = vec4(show_source ? vec3(codebook_source(level, position)) / 255.0
                              : codebook_colour(level, position, 1.0, true, true), 1.0);
})";

class CodebookShader : public ::testing::Test {
protected:
    Image draw(const RandomLevel& random, bool corrected, bool show_source = false) {
        stream::PublicPages needed;
        for (const int page : pages_needed(random.level))
            needed[page] = std::make_shared<Bytes>(random.pages[page]);
        const GpuPages pages(needed);
        GpuLevel level(random.level);
        level.set_maps(random.errors);
        const LevelSlot slot(program_, "level", 1);
        pages.bind(program_, 0);
        level.bind(slot, corrected);
        glUniform1i(program_.uniform("show_source"), static_cast<int>(show_source));
        glUniform1f(program_.uniform("samples_per_px"), samples_per_px);
        glBindVertexArray(no_vertices_.id());
        target_.bind();
        glDrawArrays(GL_TRIANGLES, 0, 3);
        EXPECT_EQ(glGetError(), GL_NO_ERROR);
        return target_.read();
    }

    void expect_agreement(const RandomLevel& random, bool corrected) {
        const Image drawn = draw(random, corrected);
        const Decoder decoder(random.level, corrected ? random.errors : ErrorMap{},
                              random.page_source());
        for (int y = 0; y < side_px; ++y) {
            for (int x = 0; x < side_px; ++x) {
                const Colour miss = colour_of(drawn.at(x, side_px - 1 - y)) -
                                    clamped(decoder.sample(x * samples_per_px, y * samples_per_px));
                ASSERT_LE(std::max({std::abs(miss[0]), std::abs(miss[1]), std::abs(miss[2])}),
                          rounding)
                    << "at " << x << ", " << y;
            }
        }
    }

private:
    gl::HeadlessContext context_;
    gl::Program program_{vertex_source, gl::shader_source("codebook.glsl") + fragment_source};
    gl::Target target_{side_px, side_px};
    gl::VertexArray no_vertices_;
};

TEST_F(CodebookShader, AgreesWithTheCpuDecoder) {
    for (unsigned seed = 0; seed < 8; ++seed) {
        SCOPED_TRACE(seed);
        expect_agreement(RandomLevel(seed), false);
        expect_agreement(RandomLevel(seed), true);
    }
}

TEST_F(CodebookShader, DrawsALevelThatLacksEitherMap) {
    RandomLevel random(1);
    random.level.transform_map.clear();
    expect_agreement(random, true);
    random.errors = {};
    expect_agreement(random, true);
}

TEST(StackShapes, HaveOnlyWhatTheirLevelsHoldUnlessTheyAreAnisotropic) {
    terrain::CodebookStack stack{std::vector<terrain::DrawnLevel>(4)};
    for (terrain::DrawnLevel& level : stack.levels) level.data.picture = std::make_shared<Level>();
    EXPECT_EQ(StackShape::of(stack, false), (StackShape{.level_count = 4}));
    const StackShape general = StackShape::of(stack, true);
    stack.levels[0].data.picture = std::make_shared<Level>(Level{.transform_map = {0}});
    EXPECT_EQ(StackShape::of(stack, false), (StackShape{.level_count = 4, .mapped_count = 2}));
    stack.levels[2].data = {stack.levels[0].data.picture, nullptr, {{3, nullptr}}};
    EXPECT_EQ(StackShape::of(stack, false),
              (StackShape{.level_count = 4, .mapped_count = 4, .public_pages = true}));
    EXPECT_EQ(StackShape::of(stack, true), general);
}

TEST_F(CodebookShader, TellsWhereEachBlockComesFrom) {
    const RandomLevel random(2);
    const Image drawn = draw(random, false, true);
    const int columns = random.level.block_columns();
    const auto middle_px = [](int first, int block) {
        return static_cast<int>((first + block * block_side + block_radius) / samples_per_px);
    };
    for (int block = 0; block < random.level.block_count(); ++block) {
        const Rgba pixel = drawn.at(middle_px(random.level.area.x0, block % columns),
                                    side_px - 1 - middle_px(random.level.area.y0, block / columns));
        EXPECT_EQ(pixel.r, static_cast<int>(random.transforms[block].source));
    }
}

TEST_F(CodebookShader, HoldsOnTheGpuExactlyTheBytesThatItCounts) {
    const RandomLevel random(3);
    GpuLevel level(random.level);
    level.set_maps(random.errors);
    GLint atlas_bytes = 0;
    GLint map_bytes = 0;
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE, &atlas_bytes);
    glGetBufferParameteriv(GL_TEXTURE_BUFFER, GL_BUFFER_SIZE, &map_bytes);
    EXPECT_EQ(level.gpu_bytes(), atlas_bytes + map_bytes);
}

TEST_F(CodebookShader, RefusesAPageOfAnotherSize) {
    EXPECT_THROW(GpuPages({{2, std::make_shared<Bytes>(page_bytes + 1)}}), Error);
}

}  // namespace
}  // namespace overfly::codebook_gpu
