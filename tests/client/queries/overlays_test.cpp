#include "client/navigation/track_lines.hpp"
#include "client/ui/tools/overlay_files.hpp"
#include "common/picture/difference.hpp"
#include "common/picture/picture_file.hpp"
#include "tests/client/layers/landscape.hpp"

namespace overfly::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// Grey ground, 200 m wide, whose corner is at 9° E and about 46.9535° N.
class VectorFiles : public ::testing::Test {
protected:
    static void SetUpTestSuite() {
        // The viewer's code looks for overfly-data there, since it is not beside this program.
        const std::filesystem::path tool = program("overfly-data");
        setenv("PATH", fmt::format("{}:{}", tool.parent_path().string(), getenv("PATH")).c_str(),
               1);
    }

    std::string text_file(const std::string& name, const std::string& content) const {
        write_file(folder / name, content);
        return folder / name;
    }
    std::string converted(const std::string& name, const std::string& source,
                          Arguments flags = {}) const {
        flags.insert(flags.begin(), {"ogr2ogr", folder / name, source});
        run_checked(flags);
        return folder / name;
    }
    std::vector<tracks::Track> read(const std::string& file, const std::string& dataset = "") {
        const LocalDataset ground(dataset.empty() ? grey : dataset);
        remarks.clear();
        return ui::tools::read_overlay(file, ground.site().world(), {&ground.site()}, remarks);
    }
    Image screenshot(Arguments arguments) const {
        arguments.insert(
            arguments.begin(),
            {program("overfly"), grey, "--camera=9.0013,46.9526,300,0,-90", "--size=320x240",
             "--antialiasing=off", "--screenshot", folder / "a.png"});
        run_checked(arguments);
        return picture::read_picture(folder / "a.png");
    }

    TemporaryFolder folder;
    std::string grey = bake(
        folder, {Image(100, 100, {120, 120, 120, 255}), {}, 200, "EPSG:32632", 500'000, 5'200'000});
    std::string field = text_file("field.geojson", R"({"type": "Feature",
        "properties": {"name": "Süd", "crop": "rye", "fill": "#0000ff", "fill-opacity": 0.3},
        "geometry": {"type": "Polygon", "coordinates": [
          [[9.0005, 46.952], [9.0021, 46.952], [9.0021, 46.9532], [9.0005, 46.9532], [9.0005, 46.952]],
          [[9.0011, 46.9524], [9.0011, 46.9528], [9.0015, 46.9528], [9.0015, 46.9524], [9.0011, 46.9524]]]}})");
    std::vector<std::string> remarks;
};

TEST_F(VectorFiles, OfEveryFormatKeepTheirPlaceTheirHolesAndTheirAttributes) {
    for (const std::string& file :
         {converted("a.kml", field), converted("a.kmz", field, {"-f", "LIBKML"}),
          converted("a.shp", field, {"-t_srs", "EPSG:3857", "-lco", "ENCODING=UTF-8"}),
          converted("a.gpkg", field, {"-t_srs", "EPSG:2056"})}) {
        SCOPED_TRACE(file);
        const tracks::Track track = read(file).at(0);
        EXPECT_EQ(track.name, "Süd");
        EXPECT_THAT(track.polygons, ElementsAre(std::pair(0, 2)));
        EXPECT_THAT(track.attributes, ::testing::Contains(::testing::Pair("crop", "rye")));
        EXPECT_NEAR(track.paths[0][0].east, 9.0005, 1e-7);
        EXPECT_NEAR(track.paths[0][0].north, 46.952, 1e-7);
        EXPECT_THAT(remarks, ElementsAre());
    }
}

TEST_F(VectorFiles, WithNoCrsTakeTheDatasetsOrItsUtmZoneIfTheyThenLieOnIt) {
    const std::string drawing = converted("a.dxf", field, {"-t_srs", "EPSG:32632"});
    const std::string in_degrees =
        bake(folder, {Image(100, 100, {9, 9, 9, 255}), {}, 0.01, "EPSG:4326", 9, 46.96}, "degrees");
    for (const auto& [dataset, remark] :
         {std::pair{grey, "in the dataset's"}, {in_degrees, "UTM zone 32N"}}) {
        EXPECT_NEAR(read(drawing, dataset).at(0).paths[0][0].north, 46.952, 1e-7);
        EXPECT_THAT(remarks, ElementsAre(HasSubstr(remark)));
    }
    const std::string swiss = converted("b.dxf", field, {"-t_srs", "EPSG:2056"});
    EXPECT_THAT([&] { read(swiss); }, ::testing::ThrowsMessage<Error>(HasSubstr("vectors --crs")));
    run_checked(
        {program("overfly-data"), "vectors", swiss, "--crs=EPSG:2056", "-o", folder / "b.geojson"});
    EXPECT_NEAR(read(folder / "b.geojson").at(0).paths[0][0].north, 46.952, 1e-7);
}

TEST_F(VectorFiles, ATableHoldsNamedPointsOrALoggedTrack) {
    const auto points = read(
        text_file("a.csv", "Name;Easting;Northing\nB\xF6lzli;500050;5199950\nP2;500060;5199900\n"));
    ASSERT_EQ(points.size(), 2);
    EXPECT_EQ(points[0].name, "Bölzli");
    EXPECT_NEAR(points[0].paths[0][0].east, 9.00066, 1e-5);

    std::string log = "lat,lon,ele\n";
    for (int i = 0; i < 10; ++i)
        log += i == 4 ? "0,0,0\n" : fmt::format("46.952,{},500\n", 9.0001 + 0.0001 * i);
    const auto walk = read(text_file("b.csv", log));
    ASSERT_EQ(walk.size(), 1);
    EXPECT_EQ(walk[0].paths.at(0).size(), 9);
    EXPECT_THAT(remarks, ElementsAre(HasSubstr("lost fixes")));
}

TEST_F(VectorFiles, ThatMissTheDataOrHoldNothingSaySo) {
    read(text_file("a.geojson", R"({"type": "Point", "coordinates": [46.953, 9.001]})"));
    EXPECT_THAT(remarks, ElementsAre(HasSubstr("seem to be swapped")));
    read(text_file("a.csv", "lon,lat\n10,50\n"));
    EXPECT_THAT(remarks, ElementsAre("a.csv: no point of it lies on the data."));
    for (const auto& [file, complaint] :
         {std::pair{text_file("b.csv", "a,b\n1,2\n"), "no columns of coordinates"},
          {text_file("b.shp", "not a shape"), "cannot read"},
          {text_file("b.kml", "<kml><Document/></kml>"), "b.kml"}}) {
        EXPECT_THAT(([&, file = file] { read(file); }),
                    ::testing::ThrowsMessage<Error>(HasSubstr(complaint)));
    }
}

TEST_F(VectorFiles, KeepTheirOwnColoursAndEachLayerOfAMapGetsOne) {
    const tracks::Track styled =
        read(text_file("a.kml", R"(<kml xmlns="http://www.opengis.net/kml/2.2">
        <Document><Style id="s"><LineStyle><color>ff00ff40</color></LineStyle></Style>
        <Placemark><styleUrl>#s</styleUrl><LineString>
        <coordinates>9.001,46.953 9.002,46.953</coordinates></LineString></Placemark></Document></kml>)"))
            .at(0);
    EXPECT_EQ(styled.stroke, (Rgba{0x40, 255, 0, 255}));

    std::string wells = "name,lon,lat\n";
    for (int i = 0; i < 20; ++i) wells += fmt::format("W{},{},46.953\n", i, 9.0001 + 0.0001 * i);
    run_checked({program("overfly-data"), "vectors", text_file("wells.csv", wells), "-o",
                 folder / "wells.geojson"});
    converted("map.gpkg", folder / "wells.geojson");
    const auto overlays = navigation::overlays_of(
        read(converted("map.gpkg", field, {"-update", "-select", "name"})), 0);
    ASSERT_EQ(overlays.size(), 2);
    EXPECT_EQ(overlays[0].name, "wells");
    EXPECT_EQ(overlays[0].lines.size(), 20);
    EXPECT_EQ(overlays[0].lines[0].colour, overlays[0].lines[19].colour);
    EXPECT_NE(overlays[0].lines[0].colour, overlays[1].lines.at(0).colour);
}

TEST_F(VectorFiles, APolygonIsFilledTranslucentlyButForItsHole) {
    const Image bare = screenshot({});
    const Image filled = screenshot({converted("a.gpkg", field)});
    EXPECT_EQ(filled.at(160, 120), bare.at(160, 120));
    EXPECT_EQ(filled.at(85, 120), bare.at(85, 120));
    const Rgba inside = filled.at(125, 120);
    EXPECT_GT(inside.b, inside.r + 40);
    EXPECT_GT(inside.r, 60);
}

TEST_F(VectorFiles, ANamedPointIsLabelledInScreenshotsAndFilms) {
    const std::string point = text_file("a.csv", "name,lon,lat\nThe old well,9.0013,46.9526\n");
    const auto dark_above_point = [](const Image& picture) {
        return std::ranges::count_if(crop(picture, {110, 85, 210, 112}).values(),
                                     [](Rgba colour) { return colour.g < 50; });
    };
    const Image labelled = screenshot({point});
    EXPECT_GT(dark_above_point(labelled), 1000);
    EXPECT_EQ(dark_above_point(screenshot({point, "--labels=off"})), 0);

    text_file("path.json", R"({"format": "overfly-camera-path", "version": 1, "keyframes": [
        {"time_s": 0, "longitude_deg": 9.0013, "latitude_deg": 46.9526, "height_m": 300,
         "heading_deg": 0, "pitch_deg": -90}]})");
    run_checked({program("overfly"), grey, point, folder / "path.json", "--size=320x240",
                 "--antialiasing=off", "--export", folder / "frames"});
    EXPECT_GT(picture::psnr_db(picture::read_picture(
                                   std::filesystem::directory_iterator(folder / "frames")->path()),
                               labelled),
              40);
}

}  // namespace
}  // namespace overfly::testing
