#pragma once

#include "baker/data_tool/plan.hpp"

namespace overfly::baker {

/// Gives the plan's imagery its codebooks: those that the options ask for, or those that the
/// `existing` dataset has. Their importance and their new public pages are still to come.
void start_codebooks(Plan& plan, const PlanOptions& options, const dataset::DatasetFile* existing);

/// The part of the planning pass that reads tiles: it settles the importance and the categories of
/// new codebooks, and grows the public ones. The result is the same for any number of threads.
void complete_codebooks(Plan& plan, PlanReader& read, const dataset::DatasetFile* existing);

/// Throws Error if the record is missing or damaged.
CodebookCoding stored_codebook_coding(const dataset::DatasetFile& file);

/// As in "0.8 bits a pixel, or 3.2 corrected".
std::string describe_sizes(const codebook::Options& options);

}  // namespace overfly::baker
