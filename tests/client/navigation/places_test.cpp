#include <random>

#include <gmock/gmock.h>

#include "client/camera/globe.hpp"
#include "client/navigation/bookmarks.hpp"
#include "client/navigation/command_line.hpp"
#include "client/navigation/profile.hpp"
#include "client/navigation/typed_place.hpp"
#include "client/navigation/wording.hpp"
#include "common/base/error.hpp"
#include "common/text/text_file.hpp"
#include "testing/support/process.hpp"

namespace overfly::navigation {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using namespace std::string_literals;

const geo::World globe(false);

/// 10 km square around a point of a UTM zone or, with no zone, of a plane.
terrain::Site site_around(const std::string& zone, double x, double y) {
    auto manifest = std::make_shared<dataset::Manifest>();
    manifest->grid.transform = {x - 5000, 10, 0, y + 5000, 0, -10};
    if (!zone.empty()) {
        manifest->grid.pipeline = "+proj=pipeline +step +inv +proj=utm +zone=" + zone +
                                  " +ellps=WGS84 +step +proj=unitconvert +xy_in=rad +xy_out=deg";
    }
    manifest->imagery.emplace().extent = {0, 0, 1000, 1000};
    return terrain::Site(manifest);
}

void expect_at(const terrain::Site& site, const geo::Place& wanted,
               std::initializer_list<const char*> texts) {
    for (const char* text : texts) {
        try {
            const TypedPlace found = read_place(text, site);
            EXPECT_LT(camera::rough_distance_m(site.world(), found.place, wanted), 1)
                << text << " gave " << describe_place(site.world(), found.place);
        } catch (const Error& error) {
            ADD_FAILURE() << text << ": " << error.what();
        }
    }
}

TEST(Coordinates, AreReadInTheUsualSpellings) {
    expect_at(site_around("32", 561'000, 5'201'000), {9.81, 46.96},
              {"46.96, 9.81",
               "46.96,9.81",
               " 46.96\t9.81\r\n",
               "46.96; 9.81",
               "46.96/9.81",
               "(46.96, 9.81)",
               "[9.81, 46.96]",
               "+46.96 +9.81",
               "46.96, 9.81, 1520",
               "46.96 9.81 1520 m",
               "46,96 9,81",
               "46,96; 9,81",
               "46,96, 9,81",
               "46,96,9,81",
               "46.96\u00A09.81",
               "46.96°, 9.81°",
               "46.96N 9.81E",
               "46.96° N, 9.81° E",
               "9.81e 46.96n",
               "N46.96 E9.81",
               "E 9,81 N 46,96",
               "46.96 North 9.81 East",
               "lat: 46.96, lon: 9.81",
               "Longitude 9.81 Latitude 46.96",
               R"({"lng": 9.81, "lat": 46.96})",
               "POINT(9.81 46.96)",
               "x=9.81 y=46.96",
               "46°57'36\"N 9°48'36\"E",
               "46° 57′ 36″ N, 9° 48′ 36″ E",
               "46º57’36.0”N 9º48’36.0”E",
               "46°57'36''N 9°48'36''E",
               "46°57'36,0\" 9°48'36,0\"",
               "46°57'36\"+9°48'36\"",
               "46 57 36 N 9 48 36 E",
               "46 57 36 9 48 36",
               "46:57:36N 9:48:36E",
               "46-57-36N 009-48-36E",
               "46d57m36sN 9d48m36sE",
               "46d 57m 36s N 9d 48m 36s E",
               "46d57m36s 9d48m36s",
               "46 deg 57' 36.00\" N, 9 deg 48' 36.00\" E",
               "N 46° 57.600 E 009° 48.600",
               "N46 57.6 E9 48.6",
               "46°57,6' 9°48,6'",
               "465736N 0094836E",
               "4657.600,N,00948.600,E",
               "geo:46.96,9.81",
               "GEO:46.96,9.81,1500;u=35",
               "geo:0,0?q=46.96,9.81(Hut)",
               "https://www.google.com/maps/@46.96,9.81,15z",
               "https://www.google.com/maps/place/Hut/@46.9,9.7,12z/data=!3m1!8m2!3d46.96!4d9.81",
               "https://www.google.com/maps/search/?api=1&query=46.96%2C9.81",
               "https://maps.google.com/?q=46.96,+9.81",
               "https://www.openstreetmap.org/#map=15/46.96/9.81&layers=C",
               "https://www.openstreetmap.org/?mlat=46.96&mlon=9.81#map=12/46.9/9.7",
               "https://www.bing.com/maps?cp=46.96~9.81&lvl=15",
               "https://maps.apple.com/?ll=46.96,9.81",
               "https://maps.example.org/#14.5/46.96/9.81/30/60",
               "32T 561626.5 5201037.5",
               "32 N 561627mE 5201037mN",
               "UTM zone 32 north, E 561627, N 5201037",
               "32t 5201037 561627",
               "561627, 5201037",
               "5201037 561627",
               "561'627 / 5'201'037",
               "561,627 5,201,037",
               "561 627, 5 201 037",
               "E 561626,5 N 5201037,5"});
    expect_at(site_around("19 +south", 346'000, 6'297'000), {-70.65, -33.45},
              {"-33.45, -70.65", "−33.45 −70.65", "-70.65,-33.45", "33.45S 70.65W", "S33 27 W70 39",
               "33°27'S 70°39'W", "-33 27 -70 39", "-33°27', -70°39'", "33d27m00sS 70d39m00sW",
               "-33.45 S, -70.65 W", "-33.45, 289.35", "19H 346643 6297607", "19S 346643 6297607",
               "lat 33.45 S lon 70.65 W"});
    expect_at(site_around("30", 437'000, 4'117'000), {-3.7, 37.2}, {"30S 437880 4117289"});
    expect_at(site_around("31", 166'000, 0), {-0.01, -0.01}, {"-0 0 36, -0 0 36"});
    expect_at(site_around("", 4000, -5500), {1200.5, -3000},
              {"1200.5, -3000", "1200,5 -3000", "-3000 1200.5", "1200.50 m E, -3000.00 m N",
               "1,200.5 -3,000"});
}

TEST(Coordinates, SayHowAnOrderInDoubtWasRead) {
    const terrain::Site site = site_around("32", 561'000, 5'201'000);
    EXPECT_EQ(read_place("46.96 9.81", site).reading, "latitude first");
    EXPECT_EQ(read_place("9.81 46.96", site).reading, "longitude first");
    EXPECT_EQ(read_place("46.96N 9.81E", site).reading, "");
    EXPECT_EQ(read_place("46.96 9.81", site).outside_m, 0);

    // What is marked is never swapped, and nor is a place that is far either way.
    const TypedPlace marked = read_place("9.81N 46.96E", site);
    EXPECT_EQ(marked.place, (geo::Place{46.96, 9.81}));
    EXPECT_GT(marked.outside_m, 5e6);
    EXPECT_EQ(read_place("-33.45, -70.65", site).reading, "latitude first");
}

TEST(Coordinates, ThatMakeNoSenseAreRefusedWithTheReason) {
    const terrain::Site site = site_around("32", 561'000, 5'201'000);
    for (const auto& [text, reason] : {std::pair{"", "give two coordinates"},
                                       {"46.96", "give two coordinates"},
                                       {"46°57'36\"N", "give two coordinates"},
                                       {"46.96.1 9.81", "give two coordinates"},
                                       {"Zürich", "by name"},
                                       {"46.96N 9.81N", "E or W"},
                                       {"5.2e6", "E or W"},
                                       {"46°61'N 9°0'E", "below 60"},
                                       {"95.5N 9.81E", "runs to 90"},
                                       {"2780465 1203718", "give the zone"},
                                       {"61T 561627 5201037", "1 to 60"},
                                       {"https://maps.example.org/abc", "full address"}}) {
        const std::string typed = text;
        EXPECT_THAT([&] { read_place(typed, site); }, ThrowsMessage<Error>(HasSubstr(reason)))
            << typed;
    }
}

TEST(Coordinates, ReadBackAsTheyAreShownAndSurviveAnyText) {
    const terrain::Site site = site_around("32", 561'000, 5'201'000);
    std::mt19937 random(1);
    std::uniform_real_distribution<double> any(-1, 1);
    for (int i = 0; i < 300; ++i) {
        const geo::Place place{180 * any(random), i == 0 ? 46.9999999999 : 90 * any(random)};
        const std::string text = describe_place(globe, place, static_cast<Notation>(1 - i % 2));
        expect_at(site, place, {text.c_str()});
    }

    constexpr std::array pieces{"46.9 ", "9.8", ", ",   "46",     "9",   "561627",     ".",
                                ",",     " ",   "-",    "°",      "'",   "\"",         "n",
                                "e",     "s",   "w",    "m",      "d",   "%",          "lat",
                                "geo:",  "32t", "\xFF", "://#1/", "?q=", "00000000000"};
    int accepted = 0;
    for (int i = 0; i < 20'000; ++i) {
        std::string text;
        for (auto count = random() % 9; count > 0; --count)
            text += pieces[random() % pieces.size()];
        try {
            const TypedPlace found = read_place(text, site);
            ASSERT_TRUE(std::abs(found.place.east) <= 180 && std::abs(found.place.north) <= 90 &&
                        std::isfinite(found.outside_m))
                << text;
            ++accepted;
        } catch (const Error&) {
            continue;
        }
    }
    EXPECT_GT(accepted, 20);
}

TEST(Wording, ScaleBarsAreRoundAndFit) {
    EXPECT_EQ(scale_bar(3, 100).label, "200 m");
    EXPECT_NEAR(scale_bar(3, 100).length_px, 66.67, 0.01);
    EXPECT_EQ(scale_bar(99, 100).label, "5 km");
    EXPECT_EQ(scale_bar(0.0015, 100).label, "10 cm");
}

TEST(Measurement, FollowsTheEllipsoidEvenAcross180DegreesAndAPole) {
    const auto length_m = [](geo::Place from, geo::Place to) {
        return map_length_m(globe, std::array{from, to});
    };
    EXPECT_NEAR(length_m({179.5, 0}, {-179.5, 0}), 111'319.491, 0.001);
    EXPECT_NEAR(length_m({0, 0}, {0, 90}), 10'001'965.729, 0.001);
    EXPECT_NEAR(length_m({10, 89}, {-170, 89}), 2 * length_m({0, 89}, {0, 90}), 0.001);
}

TEST(CommandLine, GivesAShellTheSameWordsBack) {
    const std::string source = "/data/it's $(a) `b` \"c\"\n*;é.overfly";
    const std::string line = command_line({source}, globe, {{-9.5, 47, 2600}, 30, -25},
                                          {45, 800, 500}, 2, {"--ca-file", "/a b"});
    EXPECT_EQ(
        testing::run_checked({"sh", "-c", "overfly() { printf '%s|' \"$@\"; }; " + line}).out,
        source +
            "|--camera|-9.50000000,47.00000000,2600.000,30.000,-25.000|--size|800x500|--fov|45|"
            "--exaggeration|2|--ca-file|/a b|");
    EXPECT_THAT(command_line({"dem.tif", "-a.tif"}, globe, {}, {}, 1, {}), HasSubstr("/-a.tif"));
}

TEST(Bookmarks, AreSharedByWindowsAndKeepAnyName) {
    const testing::TemporaryFolder folder;
    const camera::Pose pose{{9.812345678901, 46.9, 1500.25}, 12.5, -30};
    Bookmarks one(folder / "new/marks.json", globe);
    Bookmarks other(folder / "new/marks.json", globe);
    one.add("", pose);
    other.add(" \"Hütte\" ##1 %s,] \\ 山 ", pose);
    one.add("", pose);
    other.remove(other.all()[0]);
    one.load();
    EXPECT_EQ(one.all(),
              (std::vector<PoseEntry>{{pose, 0, "\"Hütte\" ##1 %s,] \\ 山"}, {pose, 0, "View 2"}}));
}

TEST(Bookmarks, ThatCannotBeReadAreNotWrittenOver) {
    const testing::TemporaryFolder folder;
    for (const char* text : {"{\"format\": \"overfly-bookmarks\", \"vers",
                             R"({"format": "overfly-bookmarks", "version": 2, "bookmarks": []})"}) {
        testing::write_file(folder / "marks.json", text);
        EXPECT_THAT([&] { Bookmarks(folder / "marks.json", globe).add("a", {}); },
                    ThrowsMessage<Error>(HasSubstr("marks.json")));
        EXPECT_EQ(testing::read_file(folder / "marks.json"), text);
    }
}

TEST(Frozen, BookmarksOfVersion1AreFoundAndRead) {
    Bookmarks bookmarks(testing::source_path("tests/frozen/v1/bookmarks.json"), globe);
    bookmarks.load();
    EXPECT_EQ(bookmarks.all(),
              (std::vector<PoseEntry>{{{{9.5625, 46.71875, 1850.5}, 12.5, -20}, 0, "The lake"},
                                      {{{-179.5, -16.75, 2}, 270, 0}, 0, "Hütte \"2\""}}));
    const dataset::Grid grid = site_around("32", 561'000, 5'201'000).manifest().grid;
    EXPECT_EQ(dataset_file_name(grid, "any name"), "d625dcbd60f93941.json");
    EXPECT_EQ(dataset_file_name({}, "quarry"), "a2ff47e965353396.json");
    EXPECT_NE(dataset_file_name({}, "pit"), dataset_file_name({}, "quarry"));
}

TEST(Text, IsDecodedAsEditorsSaveIt) {
    for (const std::string& bytes :
         {"{é€"s, "\xEF\xBB\xBF{é€"s, "{\xE9\x80"s, "\xFF\xFE{\0\xE9\0\xAC\x20"s,
          "\xFE\xFF\0{\0\xE9\x20\xAC"s, "{\0\xE9\0\xAC\x20"s, "\0{\0\xE9\x20\xAC"s,
          "\xFF\xFE\0\0{\0\0\0\xE9\0\0\0\xAC\x20\0\0"s}) {
        EXPECT_EQ(text::to_utf8(bytes), "{é€");
    }
    EXPECT_EQ(text::to_utf8("\xFF\xFE{\0\0\xD8}"s), "{\uFFFD\uFFFD");
}

TEST(Text, IsWrittenThroughALinkWithItsPermissionsAndNothingLeftBeside) {
    namespace fs = std::filesystem;
    const testing::TemporaryFolder folder;
    testing::write_file(folder / "real", "old");
    fs::permissions(folder / "real", fs::perms::owner_all);
    fs::create_symlink("real", folder / "link");
    text::write_atomically(folder / "link", "new");
    EXPECT_EQ(text::read_file(folder / "real", 3), "new");
    EXPECT_EQ(fs::status(folder / "real").permissions(), fs::perms::owner_all);
    EXPECT_THROW(text::read_file(folder / "real", 2), Error);

    fs::create_directory(folder / "folder");
    EXPECT_THROW(text::write_atomically(folder / "folder", "new"), Error);
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 3);
}

}  // namespace
}  // namespace overfly::navigation
