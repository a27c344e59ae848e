#pragma once

#include <CLI/CLI.hpp>
#include <tbb/info.h>

#include "baker/data_tool/commands.hpp"

namespace overfly::baker {

struct CodebookArguments {
    bool wanted = false;
    codebook::Options options;
    std::string base;
    std::string search;
    std::optional<int> neighbours;
    std::optional<double> corrected_bits;
};

/// What the command line says, for any command.
struct Arguments {
    PlanOptions plan{.thread_count = tbb::info::default_concurrency()};
    OutputOptions output;
    ExportOptions exports;
    VolumeOptions volume;
    ViewshedOptions viewshed;
    CodebookArguments codebooks;
    std::string textures;
    std::string ramp;
    std::string file;
    std::string shard;
    std::optional<std::string> bounds;
    std::optional<std::string> around;
    std::vector<std::string> shards;
    std::vector<double> stretch;
    DifferenceOptions difference;
    VectorOptions vectors;
    SampleOptions sample;
    bool no_codebooks = false;
    bool json = false;
    bool progress_lines = false;
};

/// Unlike CLI11's own range, this turns away "nan".
CLI::Validator between(double low, double high);

/// Adds options to one section of a command's help.
struct Section {
    CLI::App& command;
    const char* title;

    template <typename Value>
    CLI::Option* add(const char* name, const char* type, Value& value, const char* help) const {
        return command.add_option(name, value, help)->option_text(type)->group(title);
    }
};

// The groups of flags that commands share.
void add_common(CLI::App& command, Arguments& to);
CLI::Option* add_output(CLI::App& command, Arguments& to);
void add_quality(CLI::App& command, PlanOptions& to);
void add_plan(CLI::App& command, Arguments& to);
void add_area_and_services(CLI::App& command, Arguments& to);
void add_codebooks(CLI::App& command, Arguments& arguments);

/// Checks the flags against each other, and completes `arguments.plan`. Throws Error.
void settle(Arguments& arguments);

}  // namespace overfly::baker
