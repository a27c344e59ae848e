#include "client/navigation/scene_file.hpp"
#include "testing/network/server_process.hpp"
#include "testing/scenery/desktop.hpp"
#include "tests/client/layers/landscape.hpp"

namespace overfly::testing {
namespace {

class LayersWindow : public Landscape {
protected:
    void open(Arguments sources) {
        const geo::Place place = in_survey(0.5, 0.5);
        sources.insert(sources.end(),
                       {"--plain", "--size=1100x700",
                        fmt::format("--camera={},{},1900,0,-90", place.east, place.north)});
        window.emplace(desktop, sources);
    }
    Rgba colour_at(int x_px, int y_px = 380) { return window->await_rest().at(x_px, y_px); }

    Desktop desktop{1100, 700};
    std::optional<ViewerWindow> window;
};

TEST_F(LayersWindow, LayersAreDroppedOrderedComparedSavedAndRemoved) {
    open({hills});
    EXPECT_TRUE(is_green(colour_at(550)));
    desktop.drop({survey});
    window->find("survey and 1 more");
    EXPECT_TRUE(is_red(colour_at(550)));

    window->key("l");
    window->click("Down");
    EXPECT_TRUE(is_green(colour_at(550)));
    window->click("Up");
    window->click("Swipe");
    EXPECT_TRUE(is_green(colour_at(500)));
    EXPECT_TRUE(is_red(colour_at(600)));
    window->move(550, 450);
    window->act({"mousedown", "1"});
    window->move(450, 450);
    window->act({"mouseup", "1"});
    EXPECT_TRUE(is_red(colour_at(500)));
    EXPECT_EQ(window->camera()[2], 1900);

    window->click("Difference");
    window->find("survey minus hills");
    window->click("Match below");
    window->find("Moved the layer by");
    window->enter_beside("Scene file", folder / "saved.scene.json");
    window->click("Save the scene");
    window->find("Saved ");
    const navigation::SceneFile saved = navigation::read_scene_file(folder / "saved.scene.json");
    ASSERT_EQ(saved.layers.size(), 2);
    EXPECT_EQ(saved.layers[0].dataset, survey);
    EXPECT_EQ(saved.stacking.comparison, engine::Comparison::difference);
    const double hills_m = ground_m(shoot(layers_of({hills}), above(1200)), in_survey(0.5, 0.5));
    EXPECT_NEAR(650 + saved.stacking.layers[0].offset_m, hills_m, 12);

    window->click("×");
    window->await_no_text("1 more");
    window->await_rest();
    desktop.drop({folder / "saved.scene.json"});
    window->find("survey minus hills");
    EXPECT_EQ(window->quit().exit_code, 0);
}

TEST_F(LayersWindow, ALayerWhoseServerIsAwayLeavesTheOthersFlyingAndJoinsWhenItIsBack) {
    std::optional<ServerProcess> server(std::in_place, Arguments{survey});
    const std::string address = server->address("survey");
    const std::string listen = fmt::format("127.0.0.1:{}", server->port());
    server->stop();
    open({hills, address});
    window->find("server away");
    EXPECT_TRUE(is_green(colour_at(550)));
    server.emplace(Arguments{survey, "--listen", listen});
    window->find("40 cm");
    EXPECT_TRUE(is_red(colour_at(550)));
}

}  // namespace
}  // namespace overfly::testing
