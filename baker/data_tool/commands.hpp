#pragma once

#include <optional>
#include <string>
#include <vector>

#include "baker/data_tool/plan.hpp"

/// The commands of overfly-data. Each prints its result, and throws Error if it fails.
namespace overfly::baker {

struct OutputOptions {
    std::string path;
    bool force = false;
};

/// `shard` is "I/N", or empty for the whole.
void bake(PlanOptions options, const OutputOptions& output, const std::string& shard = "");

void merge(const std::vector<std::string>& shards, const OutputOptions& output, int thread_count);

void update(const std::string& path, const PlanOptions& options);

struct SampleOptions {
    int size_px = 4096;  ///< Of the valley's imagery.
    /// Where to bake the coarse land around it, and a later survey of its quarry; or empty.
    std::string landscape_path;
    std::string later_path;
};

/// Invents a valley, and bakes it.
void bake_sample(const SampleOptions& sample, const PlanOptions& options,
                 const OutputOptions& output);

/// Names each damaged tile before it throws.
void verify(const std::string& path);

void print_info(const std::string& path, bool as_json);

/// A form of the imagery.
enum class Textures : std::uint8_t { jpeg2000, codebook, codebook_corrected };

struct ExportOptions {
    std::string imagery_path;
    std::string dem_path;
    std::optional<int> tier;
    std::optional<double> resolution_m;
    std::vector<double> bounds;  ///< None, or west, south, east and north.
    Textures textures = Textures::jpeg2000;
};

void export_dataset(const std::string& path, const ExportOptions& options);

struct VolumeOptions {
    std::string areas_path;
    std::string areas_crs;
    std::string base = "rim";  ///< As --base takes it.
    bool as_csv = false;
};

void print_volumes(const std::string& path, const VolumeOptions& options, bool as_json,
                   int thread_count);

struct ViewshedOptions {
    std::string output_path;
    std::vector<double> from;  ///< East and north.
    double eye_m = 1.7;
    double target_m = 0;
    double radius_m = HUGE_VAL;
};

void write_viewshed(const std::string& path, const ViewshedOptions& options, int thread_count);

struct DifferenceOptions {
    std::string base_path;
    std::string output_path;
    double offset_m = 0;
};

/// The dataset's heights minus those of the base, on the dataset's own grid.
void write_difference(const std::string& path, const DifferenceOptions& options);

struct VectorOptions {
    std::string output_path;
    std::string crs;
};

/// To GeoJSON in WGS 84, with the file's colours. A feature with no CRS keeps its coordinates, and
/// gets the "crs" named "unknown".
void convert_vectors(const std::string& path, const VectorOptions& options);
/// Throws Error unless the file holds features, and not only pictures or heights.
void probe_vectors(const std::string& path);

}  // namespace overfly::baker
