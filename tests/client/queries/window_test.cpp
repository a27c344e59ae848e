#include <nlohmann/json.hpp>

#include "client/navigation/scene_file.hpp"
#include "client/navigation/wording.hpp"
#include "testing/scenery/desktop.hpp"
#include "tests/client/layers/landscape.hpp"

namespace overfly::testing {
namespace {

using MeasuringWindow = Landscape;

TEST_F(MeasuringWindow, AnAreaIsDrawnExportedAndKeptAndAFeatureShowsItsAttributes) {
    const geo::Place middle = in_survey(0.5, 0.5);
    write_file(folder / "pump.csv",
               fmt::format("name,lon,lat,flow\nPump,{},{},12 l/s\n", middle.east, middle.north));
    const Desktop desktop(1100, 700);
    ViewerWindow window(desktop,
                        {survey, folder / "pump.csv", "--plain", "--size=1100x700",
                         fmt::format("--camera={},{},1700,0,-90", middle.east, middle.north)});
    const auto click_at = [&](int x_px, int y_px) {
        window.move(x_px, y_px);
        window.act({"mousedown", "1"});
        window.act({"mouseup", "1"});
    };
    window.await_rest();
    click_at(550, 350);
    window.find("12 l/s");
    window.key("Escape");

    window.key("m");
    window.click("Area");
    for (const auto& [x_px, y_px] : {std::pair{460, 260}, {640, 260}, {640, 440}, {460, 440}})
        click_at(x_px, y_px);
    window.find("Below the base");
    window.click("Export");
    window.enter_beside("File", folder / "areas.geojson");
    window.click("Write the file");
    window.find("Saved ");
    const nlohmann::json told =
        nlohmann::json::parse(run_checked({program("overfly-data"), "volume", survey, "--area",
                                           folder / "areas.geojson", "--json"})
                                  .out)["areas"][0];
    const nlohmann::json written = nlohmann::json::parse(read_file(folder / "areas.geojson"));
    const double below_m3 = written["features"][0]["properties"]["below_m3"];
    EXPECT_GT(below_m3, 300'000);
    EXPECT_NEAR(below_m3, told["below_m3"], 1e-4 * below_m3);
    window.find(navigation::describe_volume(below_m3, navigation::Units::metric));

    window.key("l");
    window.enter_beside("Scene file", folder / "a.scene.json");
    window.click("Save the scene");
    window.find("a.scene.json");
    EXPECT_EQ(window.quit().exit_code, 0);
    ViewerWindow again(desktop,
                       {folder / "a.scene.json", "--plain", "--size=1100x700", "--units=us"});
    again.await_rest();
    again.key("m");
    again.find(navigation::describe_volume(below_m3, navigation::Units::us));
}

}  // namespace
}  // namespace overfly::testing
