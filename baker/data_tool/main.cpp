#include <csignal>
#include <cstdio>
#include <functional>

#include <CLI/CLI.hpp>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "baker/data_tool/arguments.hpp"
#include "baker/data_tool/commands.hpp"
#include "baker/pyramid/progress.hpp"
#include "baker/raster/question.hpp"
#include "baker/raster/web_address.hpp"
#include "common/base/error.hpp"
#include "common/base/version.hpp"
#include "common/platform/resources.hpp"

namespace overfly::baker {
namespace {

class Program {
public:
    Program() {
        app_.set_version_flag("--version", fmt::format("overfly-data {}", version()));
        app_.require_subcommand(1);
        app_.get_formatter()->column_width(30);
        app_.footer(
            "Examples:\n"
            "  overfly-data bake --imagery ortho.tif --dem dem.tif -o valley.overfly\n"
            "  overfly-data sample -o sample.overfly\n"
            "  overfly-data bake --help");
        add_bake();
        add_writers();
        add_readers();
        add_analyses();
    }

    int run(int argc, char** argv) {
        try {
            app_.parse(argc, argv);
        } catch (const CLI::Success& done) {
            return app_.exit(done);
        } catch (const CLI::ParseError& error) {
            throw Error("{}. See --help", error.what());
        }
        settle(to_);
        if (to_.progress_lines) Progress::report_to_program();
        const int threads = to_.plan.thread_count;
        start_gdal(threads);
        const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
        try {
            tbb::task_arena(threads).execute(actions_.at(app_.get_subcommands().front()));
        } catch (const Question& question) {
            if (to_.progress_lines) fmt::print(stderr, "{}", question.lines());
            throw;
        }
        if (std::fflush(stdout) != 0) throw Error("cannot write to standard output");
        return 0;
    }

private:
    CLI::App& command(const char* name, const char* help, const char* example,
                      std::function<void()> action) {
        CLI::App* added = app_.add_subcommand(name, help);
        added->footer(fmt::format("Example:\n  overfly-data {} {}", name, example));
        actions_[added] = std::move(action);
        add_common(*added, to_);
        return *added;
    }

    CLI::App& on_dataset(CLI::App& added) {
        added.add_option("FILE", to_.file, "A dataset")->required();
        return added;
    }

    void add_bake() {
        CLI::App& added = command("bake", "Turn imagery and elevation into a dataset",
                                  "--imagery sheets/ --dem N46E009.hgt.zip -o valley.overfly",
                                  [this] { bake(to_.plan, to_.output, to_.shard); });
        add_output(added, to_);
        add_plan(added, to_);
        add_area_and_services(added, to_);
        add_codebooks(added, to_);
        const Section section{added, "Options"};
        InputOptions& input = to_.plan.input;
        section.add("--shard", "I/N", to_.shard, "Bake part I, from 0, of N, for merge");
        section
            .add("--resolution", "METRES", input.resolution_m,
                 "Of the grid; default: the finest input's")
            ->check(between(1e-4, 1e6));
        section
            .add("--pixel-size", "METRES", input.pixel_size_m,
                 "Of input with no georeferencing; default 1")
            ->check(between(1e-4, 1e6));
    }

    void add_writers() {
        CLI::App& merging = command(
            "merge", "Join the shards of a bake into a dataset", "part-*.shard -o country.overfly",
            [this] { merge(to_.shards, to_.output, to_.plan.thread_count); });
        merging.add_option("SHARD", to_.shards, "All the shards, in any order")->required();
        add_output(merging, to_)->required();

        add_plan(on_dataset(command("update", "Add or replace imagery or elevation, in one step",
                                    "valley.overfly --imagery new-flight.tif",
                                    [this] { update(to_.file, to_.plan); })),
                 to_);

        CLI::App& sample =
            command("sample", "Invent a landscape, and bake it", "-o sample.overfly", [this] {
                if (!to_.no_codebooks) to_.plan.codebooks.emplace();
                bake_sample(to_.sample, to_.plan, to_.output);
            });
        add_output(sample, to_)->required();
        add_quality(sample, to_.plan);
        sample.add_flag("--no-codebooks", to_.no_codebooks, "Leave out the codebooks");
        Section options{sample, "Options"};
        options.add("--size", "PIXELS", to_.sample.size_px,
                    "Of the imagery, 256 to 8192; default 4096");
        options.add("--landscape", "FILE", to_.sample.landscape_path,
                    "Also bake the coarse land around the valley");
        options.add("--later", "FILE", to_.sample.later_path,
                    "Give the valley a quarry, and also bake a later survey in which it has grown");
    }

    void add_readers() {
        on_dataset(command("verify", "Check and decode every tile, and name the damaged ones",
                           "valley.overfly", [this] { verify(to_.file); }));
        on_dataset(command("info", "Describe a dataset", "valley.overfly --json", [this] {
            print_info(to_.file, to_.json);
        })).add_flag("--json", to_.json, "For programs");
        const Section section{
            on_dataset(command("export", "Write a dataset back to GeoTIFF",
                               "valley.overfly --imagery ortho.tif --dem dem.tif",
                               [this] { export_dataset(to_.file, to_.exports); })),
            "Options"};
        section.add("--imagery", "OUT.tif", to_.exports.imagery_path,
                    "RGB bytes, with alpha if it has voids");
        section.add("--dem", "OUT.tif", to_.exports.dem_path, "Float32 metres");
        const std::map<std::string, Textures> modes{
            {"jpeg2000", Textures::jpeg2000},
            {"codebook", Textures::codebook},
            {"codebook-corrected", Textures::codebook_corrected}};
        section.add("--textures", "MODE", to_.textures, "jpeg2000, codebook or codebook-corrected")
            ->check(CLI::IsMember(modes))
            ->each(
                [this, modes](const std::string& name) { to_.exports.textures = modes.at(name); });
        section
            .add("--bounds", "W,S,E,N", to_.exports.bounds, "Only this part, in degrees of WGS 84")
            ->delimiter(',')
            ->expected(4)
            ->check(between(-1e9, 1e9));
        CLI::Option* resolution = section
                                      .add("--resolution", "METRES", to_.exports.resolution_m,
                                           "Default: the finest that is stored there")
                                      ->check(between(1e-4, 1e7));
        section
            .add("--tier", "N", to_.exports.tier,
                 "Or a stored tier, each 4 times coarser than the last")
            ->check(between(0, dataset::max_tiers))
            ->excludes(resolution);
    }

    void add_analyses() {
        const Section volume{
            on_dataset(command(
                "volume", "Measure the areas and volumes of polygons",
                "may.overfly --area piles.geojson --base april.overfly",
                [this] { print_volumes(to_.file, to_.volume, to_.json, to_.plan.thread_count); })),
            "Options"};
        volume
            .add("--area", "POLYGONS", to_.volume.areas_path,
                 "GeoJSON, KML, Shapefile, GeoPackage or DXF")
            ->required();
        volume.add("--area-crs", "CRS", to_.volume.areas_crs,
                   "Where the file states none, or a wrong one");
        volume.add("--base", "BASE", to_.volume.base,
                   "rim (the default), lowest, a height in metres, or a dataset");
        volume.command.add_flag("--csv", to_.volume.as_csv, "For spreadsheets")
            ->excludes(volume.command.add_flag("--json", to_.json, "For programs"));

        const Section difference{
            on_dataset(command("difference", "Write the change in height since another dataset",
                               "may.overfly --base april.overfly -o change.tif",
                               [this] { write_difference(to_.file, to_.difference); })),
            "Options"};
        difference.add("--base", "DATASET", to_.difference.base_path, "The one to subtract")
            ->required();
        difference.add("--offset", "METRES", to_.difference.offset_m, "Added to every difference")
            ->check(between(-1e6, 1e6));
        difference.add("-o,--output", "OUT.tif", to_.difference.output_path, "Float32 metres")
            ->required();

        const Section vectors{
            command("vectors", "Convert a vector file to the GeoJSON that the viewer draws",
                    "parcels.dxf --crs EPSG:2056 -o parcels.geojson",
                    [this] {
                        to_.vectors.output_path.empty() ? probe_vectors(to_.file)
                                                        : convert_vectors(to_.file, to_.vectors);
                    }),
            "Options"};
        vectors.command.add_option("FILE", to_.file, "KML, KMZ, Shapefile, GeoPackage, DXF or CSV")
            ->required();
        vectors.add("--crs", "CRS", to_.vectors.crs, "Where the file states none, or a wrong one");
        vectors.add("-o,--output", "OUT.geojson", to_.vectors.output_path,
                    "With none, it only checks that the file holds features");

        ViewshedOptions& to = to_.viewshed;
        const Section viewshed{
            on_dataset(
                command("viewshed", "Map the ground that is seen from a place",
                        "valley.overfly --from 9.81,46.96 --eye 30 -o seen.tif",
                        [this] { write_viewshed(to_.file, to_.viewshed, to_.plan.thread_count); })),
            "Options"};
        viewshed.add("--from", "LON,LAT", to.from, "In degrees of WGS 84")
            ->delimiter(',')
            ->expected(2)
            ->check(between(-1e9, 1e9))
            ->required();
        viewshed.add("--eye", "METRES", to.eye_m, "Above the ground; default 1.7")
            ->check(between(0, 1e6));
        viewshed
            .add("--target", "METRES", to.target_m,
                 "Of what is looked for, above the ground; default 0")
            ->check(between(0, 1e6));
        viewshed.add("--radius", "METRES", to.radius_m, "Default: the whole dataset")
            ->check(between(1e-3, 1e8));
        viewshed
            .add("-o,--output", "OUT.tif", to.output_path, "1 is seen, 0 hidden and 255 unknown")
            ->required();
    }

    CLI::App app_{"Bakes orthophotos and elevation into an Overfly dataset.", "overfly-data"};
    Arguments to_;
    std::map<const CLI::App*, std::function<void()>> actions_;
};

}  // namespace
}  // namespace overfly::baker

int main(int argc, char** argv) {
    overfly::platform::keep_freed_memory(64 << 20);
    // A file size limit is then a failed write, with a message.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        return overfly::baker::Program().run(argc, argv);
    } catch (const std::exception& error) {
        std::fflush(stdout);
        std::fprintf(stderr, "overfly-data: %s\n",
                     overfly::baker::without_tokens(error.what()).c_str());
        return 1;
    }
}
