#include <random>

#include <gmock/gmock.h>

#include "client/app/baked_files.hpp"
#include "client/app/options.hpp"
#include "client/app/recent_places.hpp"
#include "client/app/settings_file.hpp"
#include "client/ui/presets.hpp"
#include "common/base/error.hpp"
#include "testing/support/places.hpp"

namespace overfly::app {
namespace {

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::read_file;
using ::testing::ThrowsMessage;
using testing::write_file;

class UserFiles : public ::testing::Test {
protected:
    std::string make(const std::string& name, const std::string& content = "x") const {
        fs::create_directories(fs::path(folder / name).parent_path());
        write_file(folder / name, content);
        return folder / name;
    }

    testing::TemporaryFolder folder;
    const std::string path = folder / "settings.toml";
    const SettingsFile settings{path, {}};
    std::vector<std::string> complaints;
};

TEST_F(UserFiles, SettingsOfVersion1MeanWhatTheyAlwaysHave) {
    const std::string frozen = read_file(testing::source_path("tests/frozen/v1/settings.toml"));
    write_file(path, frozen);
    const ui::Tuning tuning = settings.read(complaints);
    EXPECT_THAT(complaints, IsEmpty());
    EXPECT_TRUE(tuning.terrain ==
                (terrain::Settings{.layout = terrain::Layout::three_by_three,
                                   .masks = {terrain::Smoothing::paper, terrain::MaskShape::quintic,
                                             0.375F, 0.25F, 1, 2},
                                   .texel_px = 2,
                                   .height_tolerance = 0.5F,
                                   .mesh_error_px = 0.75F,
                                   .max_triangles = 50'000,
                                   .exaggeration = 1.5,
                                   .textures = terrain::Textures::codebook_corrected,
                                   .gpu_format = terrain::GpuFormat::rgba,
                                   .ram_budget_bytes = 5'000'000'000,
                                   .gpu_budget_bytes = 64'000'000}));
    EXPECT_TRUE(tuning.look == (render::Look{.sun_azimuth_deg = 315,
                                             .sun_elevation_deg = 12.5,
                                             .skylight = 1.25,
                                             .sunlight = 0.75,
                                             .clarity = 2.5,
                                             .shadows = false,
                                             .contours = true,
                                             .contour_interval_m = 25,
                                             .slopes = true,
                                             .anisotropy = 4,
                                             .samples = 2,
                                             .shadow_map_px = 1024,
                                             .adapts = false,
                                             .target_fps = 24}));
    EXPECT_EQ(tuning.schedule, stream::Schedule::mesh_first);
    EXPECT_EQ(tuning.metric, multiplexing::Metric::daly);
    EXPECT_EQ(tuning.shaping.bytes_per_s, 250'000);
    EXPECT_EQ(tuning.ui_scale, 1.5);
    EXPECT_TRUE(tuning.panel_folded && !tuning.fades);

    fs::remove(path);
    settings.save_changes({}, tuning, complaints);
    EXPECT_EQ(read_file(path), frozen);
}

TEST_F(UserFiles, AFullFinishIsSavedAndDiffersFromNoChoice) {
    const ui::Tuning full{.thrift = 0, .schedule = stream::Schedule::paper};
    settings.save_changes({}, full, complaints);
    EXPECT_EQ(settings.read(complaints).thrift, 0);
    EXPECT_EQ(settings.read(complaints).schedule, stream::Schedule::paper);
    settings.save_changes(full, {}, complaints);
    EXPECT_EQ(settings.read(complaints).thrift, std::nullopt);
    EXPECT_THAT(complaints, IsEmpty());
}

TEST(Finish, IsThriftyOnlyInAWindowOnAServerUnlessTheFlagSaysOtherwise) {
    const auto tuning_for = [](const std::vector<std::string>& arguments) {
        return overridden({.streams_from_server = true}, {.arguments = arguments});
    };
    EXPECT_EQ(tuning_for({}).thrift_in_window(), 1);
    EXPECT_EQ(tuning_for({}).settings_for({}).thrift, 0);
    EXPECT_EQ(tuning_for({"--finish", "full"}).thrift_in_window(), 0);
    EXPECT_EQ(tuning_for({"--finish", "thrifty"}).settings_for({}).thrift, 1);
    EXPECT_THROW(tuning_for({"--finish", "soon"}), Error);
}

TEST_F(UserFiles, SavingTouchesOnlyTheLinesThatChange) {
    write_file(path,
               "\xEF\xBB\xBF# Mine\r\nversion = 7\r\n  texel_px=3 # it's \"coarse\"\r\nnew_key = "
               "[1,\r\n2]\r\n"
               "layout = '3x3' # it's nine\r\nslopes = true\r\n[later]\r\nclarity = 9");
    ui::Tuning before = settings.read(complaints);
    EXPECT_EQ(before.terrain.texel_px, 3);
    EXPECT_EQ(before.look.clarity, 1);
    before.look.sunlight = 2;  // As a flag would.
    ui::Tuning after = before;
    after.terrain.texel_px = 4;
    after.terrain.layout = terrain::Layout::adaptive;
    after.look.clarity = 5;
    after.look.slopes = false;
    settings.save_changes(before, after, complaints);
    EXPECT_EQ(
        read_file(path),
        "# Mine\nversion = 7\nclarity = 5\ntexel_px = 4  # it's \"coarse\"\nnew_key = [1,\n2]\n"
        "# it's nine\n[later]\nclarity = 9\n");
    EXPECT_THAT(complaints, IsEmpty());
}

TEST_F(UserFiles, ABadValueIsNamedAndTheRestIsRead) {
    write_file(path,
               "texel_px = nan\nsamples = 2.5\nlayout = \"big\"\nfades = 1\nclarity = 3\nui_scale "
               "= true\n");
    const ui::Tuning tuning = settings.read(complaints);
    EXPECT_TRUE(tuning.terrain == terrain::Settings{});
    EXPECT_TRUE(tuning.look == render::Look{.clarity = 3});
    EXPECT_THAT(complaints, ::testing::UnorderedElementsAre(
                                HasSubstr("line 1: texel_px"), HasSubstr("line 2: samples"),
                                AllOf(HasSubstr("line 3: layout"), HasSubstr("\"3x3\"")),
                                HasSubstr("line 4: fades"), HasSubstr("line 6: ui_scale")));
}

TEST_F(UserFiles, ADamagedFileIsKeptAsideAndNeverOverAnother) {
    for (const char* text : {"version = 1\ntexel_px = ", "= second"}) {
        write_file(path, text);
        EXPECT_TRUE(settings.read(complaints).terrain == terrain::Settings{});
    }
    EXPECT_EQ(read_file(path + ".damaged"), "version = 1\ntexel_px = ");
    EXPECT_EQ(read_file(path + ".damaged-2"), "= second");
    EXPECT_THAT(complaints, ElementsAre(HasSubstr("line 2"), HasSubstr("settings.toml.damaged-2")));
}

TEST_F(UserFiles, UnitsAndLabelsAreKept) {
    ui::Tuning changed;
    changed.units = navigation::Units::us;
    changed.look.labels = false;
    settings.save_changes({}, changed, complaints);
    EXPECT_THAT(read_file(path), HasSubstr("units = \"us\""));
    EXPECT_EQ(settings.read(complaints).units, navigation::Units::us);
    EXPECT_FALSE(settings.read(complaints).look.labels);
}

TEST_F(UserFiles, WhateverAnEditDoesToTheSettingsAChangeIsReadBackOrRefused) {
    const std::string frozen = read_file(testing::source_path("tests/frozen/v1/settings.toml"));
    const std::vector<std::string> scraps{"\n",
                                          "#",
                                          "\"",
                                          "[",
                                          "]",
                                          "=",
                                          ".",
                                          "\r",
                                          "\xFF",
                                          "-",
                                          "e99",
                                          "\n[a]\n",
                                          "\n[clarity]\n",
                                          "\nclarity.x = 1\n",
                                          "\nx = '''\n'''\n"};
    std::mt19937 random(2);
    for (int round = 0; round < 150; ++round) {
        std::string text = frozen;
        for (int edit = 0; edit < 2; ++edit) {
            const std::size_t at =
                round % 2 == 0 ? random() % text.size() : text.find('\n', random() % text.size());
            text.replace(std::min(at, text.size()), round % 2 == 0 ? random() % 30 : 0,
                         scraps[random() % scraps.size()]);
        }
        write_file(path, text);
        const ui::Tuning before = settings.read(complaints);
        ui::Tuning after = before;
        after.look.clarity = 7;
        after.terrain.textures = terrain::Textures::codebook;
        complaints.clear();
        settings.save_changes(before, after, complaints);
        if (!complaints.empty()) {
            ASSERT_THAT(complaints, ElementsAre(HasSubstr("makes a table of clarity")));
            ASSERT_EQ(read_file(path), text);
            continue;
        }
        const ui::Tuning again = settings.read(complaints);
        ASSERT_TRUE(again.look == after.look && again.terrain == after.terrain) << text;
    }
}

TEST_F(UserFiles, FlagsOverrideSavedSettingsEvenWithTheDefault) {
    ui::Tuning saved;
    saved.terrain.textures = terrain::Textures::codebook;
    saved.terrain.exaggeration = 3;
    const ui::Tuning tuning = overridden(saved, {.arguments = {"--textures", "jpeg2000"}});
    EXPECT_EQ(tuning.terrain.textures, terrain::Textures::jpeg2000);
    EXPECT_EQ(tuning.terrain.exaggeration, 3);
}

TEST_F(UserFiles, RecentPlacesOfVersion1AreRead) {
    const RecentPlaces recent(
        make("recent.toml", read_file(testing::source_path("tests/frozen/v1/recent.toml"))),
        complaints);
    ASSERT_EQ(recent.all().size(), 3);
    EXPECT_EQ(recent.all()[0].title, "Vallée");
    EXPECT_EQ(recent.all()[0].destination.scene.layers.at(0).dataset,
              "overflys://maps.example.org:7447/valley");
    EXPECT_TRUE(recent.all()[0].destination.scene.pose ==
                (camera::Pose{{9.81, 46.96, 2600}, 30, -25}));
    EXPECT_THAT(recent.all()[1].destination.scene.layers.at(0).rasters,
                ElementsAre("/survey/100% dem.tif", "/survey/ortho.tif"));
    EXPECT_TRUE(recent.all()[2].destination.scene.layers.at(0).sample);
}

TEST_F(UserFiles, TwoViewersKeepEachOthersRecentPlacesWithAnyNames) {
    RecentPlaces first(folder / "recent.toml", complaints);
    RecentPlaces second(folder / "recent.toml", complaints);
    for (int i = 0; i < 20; ++i)
        first.remember({"", Destination::of({fmt::format("/{}.overfly", i)})});
    const std::string odd = "/a'b\"c\n%41\\ \xE9.overfly";
    second.remember({"'''\"\\ 山", Destination::of({odd})});
    first.remember({"again", Destination::of({"/15.overfly"})});
    second.forget(Destination::of({"/19.overfly"}));

    const RecentPlaces third(folder / "recent.toml", complaints);
    ASSERT_EQ(third.all().size(), RecentPlaces::max_places - 1);
    EXPECT_EQ(third.all()[0].title, "again");
    EXPECT_EQ(third.all()[1].title, "'''\"\\ 山");
    EXPECT_EQ(third.all()[1].destination.scene.layers.at(0).dataset, odd);
    EXPECT_EQ(third.all()[2].destination.scene.layers.at(0).dataset, "/18.overfly");
    EXPECT_THAT(complaints, IsEmpty());
}

TEST_F(UserFiles, SourcesAreToldApart) {
    const std::string dataset = make("renamed a.bin", std::string(68, '\0') + "OVFY");
    const std::string dem = make("dem.TIF");
    const std::string unknown = make("sheet.xyzzy");
    EXPECT_EQ(destination_of({"file://" + folder / "renamed%20a.bin"}).scene.layers.at(0).dataset,
              dataset);
    EXPECT_EQ(destination_of({"overfly://localhost/a.tif"}).scene.layers.at(0).dataset,
              "overfly://localhost/a.tif");
    EXPECT_THAT(destination_of({make("dem.tfw"), dem, make("dem.TIF.aux.xml"), unknown})
                    .scene.layers.at(0)
                    .rasters,
                ElementsAre(dem, unknown));
    make("sheets/1.tif");
    EXPECT_THAT(destination_of({folder / "sheets/"}).scene.layers.at(0).rasters,
                ElementsAre(folder / "sheets"));

    EXPECT_THAT(
        [&] {
            destination_of({dem, folder / "gone.tif"});
        },
        ThrowsMessage<Error>(HasSubstr("gone.tif: No such file")));
    const auto layers = destination_of({dataset, dem, make("b.overfly"), unknown}).scene.layers;
    ASSERT_EQ(layers.size(), 3);
    EXPECT_EQ(layers[1].dataset, folder / "b.overfly");
    EXPECT_THAT(layers[2].rasters, ElementsAre(dem, unknown));
}

TEST_F(UserFiles, ABakeIsNamedAnewWhenAnythingThatItReadsChanges) {
    make("sheets/deep/1.tif");
    const navigation::LayerOrigin destination{.rasters = {make("dem.asc"), folder / "sheets"}};
    fs::path name = baked_name(destination, false);
    for (const char* file : {"other.txt", "dem.png", "dem.json", "dem.mp4", "dem.overfly"})
        make(file);
    EXPECT_EQ(baked_name(destination, false), name);
    EXPECT_NE(baked_name(destination, true), name);
    for (const char* file :
         {"dem.asc", "dem.prj", "dem.asc.aux.xml", "sheets/deep/1.tif", "sheets/2.tif"}) {
        make(file, "changed");
        const fs::path now = baked_name(destination, false);
        EXPECT_NE(std::exchange(name, now), now) << file;
    }
}

TEST_F(UserFiles, OldBakesMakeRoomAndOtherFilesStay) {
    const std::string content(100, 'x');
    const auto bake = [&](const char* raster) {
        return make(baked_name({.rasters = {folder / raster}}, false), content);
    };
    const std::string old = bake("a");
    const std::string recent = bake("b");
    const std::string kept = bake("c");
    const std::string users = make("bake-mine.overfly", content);
    fs::last_write_time(recent, fs::file_time_type::clock::now() + std::chrono::hours(1));
    prune_bakes(kept, 250);
    EXPECT_FALSE(fs::exists(old));
    EXPECT_TRUE(fs::exists(recent));
    prune_bakes(kept, 0);
    EXPECT_FALSE(fs::exists(recent));
    EXPECT_TRUE(fs::exists(kept) && fs::exists(users));
}

}  // namespace
}  // namespace overfly::app
