#include <csignal>
#include <cstdio>
#include <functional>

#include <CLI/CLI.hpp>
#include <malloc.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "baker/data_tool/commands.hpp"
#include "baker/pyramid/progress.hpp"
#include "common/base/error.hpp"
#include "common/base/version.hpp"

namespace overfly::baker {
namespace {

struct CodebookArguments {
    bool wanted = false;
    codebook::Options options;
    std::string base;
    std::string search;
    std::optional<int> neighbours;
    std::optional<double> corrected_bits;
};

struct Arguments {
    PlanOptions plan{.thread_count = tbb::info::default_concurrency()};
    OutputOptions output;
    ExportOptions exports;
    CodebookArguments codebooks;
    std::string textures;
    std::string file;
    std::string shard;
    std::vector<std::string> shards;
    std::vector<double> stretch;
    int sample_size_px = 4096;
    bool no_codebooks = false;
    bool json = false;
    bool progress_lines = false;
};

/// Unlike CLI11's own range, this turns away "nan".
CLI::Validator between(double low, double high) {
    const std::string range = fmt::format("from {:g} to {:g}", low, high);
    const auto check = [=](const std::string& text) {
        const double value = std::strtod(text.c_str(), nullptr);
        return value >= low && value <= high ? "" : fmt::format("{} is not {}", text, range);
    };
    return {check, ""};
}

/// Adds options to one section of a command's help.
struct Section {
    CLI::App& command;
    const char* title;

    template <typename Value>
    CLI::Option* add(const char* name, const char* type, Value& value, const char* help) const {
        return command.add_option(name, value, help)->option_text(type)->group(title);
    }
};

void add_common(CLI::App& command, Arguments& to) {
    Section{command, "Options"}
        .add("--threads", "N", to.plan.thread_count, "Default: all cores")
        ->check(between(1, 1024));
    command.add_flag("--progress-lines", to.progress_lines,
                     "Report progress for a program to read");
}

CLI::Option* add_output(CLI::App& command, Arguments& to) {
    command.add_flag("--force", to.output.force, "Overwrite an existing dataset");
    return Section{command, "Options"}.add("-o,--output", "FILE", to.output.path,
                                           "The file to write");
}

void add_quality(CLI::App& command, PlanOptions& to) {
    CLI::Option* quality =
        Section{command, "Options"}
            .add("--quality", "DB", to.quality_db, "The imagery's PSNR; default 38")
            ->check(between(20, 50));
    command.add_flag("--lossless", to.lossless, "Keep the imagery's pixels exactly")
        ->excludes(quality);
}

void add_imagery(CLI::App& command, Arguments& arguments) {
    ImageryOptions& to = arguments.plan.input.imagery;
    const Section section{command, "Imagery"};
    section.add("--imagery", "FILE...", to.files, "Rasters, folders, archives or URLs");
    section.add("--imagery-crs", "CRS", to.crs, "Such as EPSG:25832, a .prj file, or local");
    section.add("--imagery-nodata", "V", to.nodata, "Void where all bands are V; or none");
    section.add("--bands", "R,G,B", to.bands, "The bands to show, from 1; one for grey")
        ->delimiter(',');
    section.add("--alpha", "BAND", to.alpha_band, "The band that is 0 in voids; 0 for none");
    section
        .add("--stretch", "LOW,HIGH", arguments.stretch, "The values to show as black and white")
        ->delimiter(',')
        ->expected(2);
}

void add_elevation(CLI::App& command, ElevationOptions& to) {
    const Section section{command, "Elevation"};
    section.add("--dem", "FILE...", to.files, "Rasters, folders, archives or URLs");
    section.add("--dem-crs", "CRS", to.crs, "Such as EPSG:25832, a .prj file, or local");
    section.add("--dem-nodata", "V", to.nodata, "The value of voids; or none");
    section.add("--dem-unit", "UNIT", to.unit, "m, dm, cm, mm, km, ft or us-ft");
    section.add("--dem-scale", "S", to.scale, "A height is its value times S, plus the offset");
    section.add("--dem-offset", "O", to.offset, "In the elevation's unit");
    section.add("--dem-band", "BAND", to.band, "Default 1");
    section.add("--dem-encoding", "E", to.encoding, "plain, terrain-rgb or terrarium")
        ->check(CLI::IsMember({"plain", "terrain-rgb", "terrarium"}));
    section
        .add("--fill-voids", "PIXELS", to.fill_voids_px,
             "Fill voids up to this wide; default 16, 0 for none")
        ->check(between(0, 1024));
    section
        .add("--height-step", "METRES", to.step_m, "Default: the source's own, else 1 cm or 1 mm")
        ->check(between(1e-6, 1000));
    section.add("--vertical-datum", "TEXT", to.vertical_datum, "What heights are measured from");
}

void add_codebooks(CLI::App& command, Arguments& arguments) {
    CodebookArguments& to = arguments.codebooks;
    InputOptions& input = arguments.plan.input;
    const Section section{command, "Codebooks"};
    command.add_flag("--codebooks", to.wanted, "Add a form of the imagery for little video memory")
        ->group(section.title);
    // Any of these asks for codebooks.
    const auto add = [&](const char* name, const char* type, auto& value, const char* help) {
        return section.add(name, type, value, help)->each([&to](const std::string&) {
            to.wanted = true;
        });
    };
    add("--codebook-bits", "B", to.options.bits_per_pixel, "A pixel, on the GPU; default 0.8")
        ->check(between(0.1, 4));
    add("--corrected-bits", "B", to.corrected_bits, "The same with error maps; default 2.4 more")
        ->check(between(0.1, 7.9));
    add("--codebook-base", "BASE", to.base, "fitted, or none for the paper's pure method")
        ->check(CLI::IsMember({"fitted", "none"}));
    add("--importance", "FILE...", input.importance.files, "Rasters, higher where detail matters");
    add("--importance-crs", "CRS", input.importance.crs,
        "Such as EPSG:25832, a .prj file, or local");
    add("--categories", "N", to.options.categories, "Each has a public codebook; default 6")
        ->check(between(1, 64));
    add("--category-examples", "FILE...", input.examples, "A picture for each of the first ones");
    add("--reuse-threshold", "N", to.options.reuse_threshold,
        "The matches that make a chart public; default 24")
        ->check(between(0, 1024));
    add("--codebook-search", "SEARCH", to.search, "quick, or full to refine every neighbour")
        ->check(CLI::IsMember({"quick", "full"}));
    add("--neighbours", "N", to.neighbours, "For each block; default 16, or 250 in a full search")
        ->check(between(1, 2000));
    add("--descriptor-grid", "N", to.options.search.grid, "4 to 8; default 4")
        ->check(between(4, 8));
}

codebook::Options codebook_options(const CodebookArguments& given) {
    codebook::Options options = given.options;
    const codebook::Options defaults;
    options.corrected_bits_per_pixel = given.corrected_bits.value_or(
        defaults.corrected_bits_per_pixel + (options.bits_per_pixel - defaults.bits_per_pixel));
    const double extra = options.corrected_bits_per_pixel - options.bits_per_pixel;
    if (extra < 0 || options.corrected_bits_per_pixel > options.bits_per_pixel + 3.9) {
        throw Error("--corrected-bits includes the {:g} of --codebook-bits, and at most 3.9 more",
                    options.bits_per_pixel);
    }
    options.base = given.base != "none";
    const bool full = given.search == "full";
    codebook::SearchOptions& search = options.search;
    search.neighbours = given.neighbours.value_or(full ? 250 : search.neighbours);
    search.refined = full ? search.neighbours : std::min(search.refined, search.neighbours);
    return options;
}

void add_plan(CLI::App& command, Arguments& to) {
    const Section section{command, "Options"};
    command.add_option("RASTER", to.plan.input.unsorted,
                       "Imagery or elevation, told apart by their bands");
    add_quality(command, to.plan);
    section.add("--title", "TEXT", to.plan.title, "Shown by the viewer");
    section.add("--attribution", "TEXT", to.plan.attribution, "Shown by the viewer");
    command.add_flag("--dry-run", to.plan.dry_run, "Show the plan, size and time; write nothing");
    add_imagery(command, to);
    add_elevation(command, to.plan.input.elevation);
}

void check_imagery(Arguments& arguments) {
    ImageryOptions& imagery = arguments.plan.input.imagery;
    if (imagery.bands.size() == 2 || imagery.bands.size() > 3) {
        throw Error("--bands takes three bands, as in 3,2,1, or one for grey");
    }
    if (arguments.stretch.empty()) return;
    imagery.stretch = {arguments.stretch[0], arguments.stretch[1]};
    if (!std::isnormal(arguments.stretch[1] - arguments.stretch[0])) {
        throw Error("--stretch takes two different numbers, as in 0,4095");
    }
}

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
    }

    int run(int argc, char** argv) {
        try {
            app_.parse(argc, argv);
        } catch (const CLI::Success& done) {
            return app_.exit(done);
        } catch (const CLI::ParseError& error) {
            throw Error("{}. See --help", error.what());
        }
        check_imagery(to_);
        if (to_.codebooks.wanted) to_.plan.codebooks = codebook_options(to_.codebooks);
        if (to_.progress_lines) Progress::report_to_program();
        const int threads = to_.plan.thread_count;
        start_gdal(threads);
        const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
        tbb::task_arena(threads).execute(actions_.at(app_.get_subcommands().front()));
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
                bake_sample(to_.sample_size_px, to_.plan, to_.output);
            });
        add_output(sample, to_)->required();
        add_quality(sample, to_.plan);
        sample.add_flag("--no-codebooks", to_.no_codebooks, "Leave out the codebooks");
        Section{sample, "Options"}.add("--size", "PIXELS", to_.sample_size_px,
                                       "Of the imagery, 256 to 8192; default 4096");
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
            .add("--tier", "N", to_.exports.tier, "Each is 4 times coarser; default 0, the finest")
            ->check(between(0, dataset::max_tiers));
    }

    CLI::App app_{"Bakes orthophotos and elevation into an Overfly dataset.", "overfly-data"};
    Arguments to_;
    std::map<const CLI::App*, std::function<void()>> actions_;
};

}  // namespace
}  // namespace overfly::baker

int main(int argc, char** argv) {
    // Each tile allocates the same megabytes, which glibc would return and fault in again.
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    // A file size limit is then a failed write, with a message.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        return overfly::baker::Program().run(argc, argv);
    } catch (const std::exception& error) {
        std::fflush(stdout);
        std::fprintf(stderr, "overfly-data: %s\n", error.what());
        return 1;
    }
}
