#include "baker/input/twins.hpp"

#include <map>
#include <tuple>

#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

/// More than lies between a surface and the bare earth, or between two vertical datums.
constexpr float max_disagreement_m = 110;

Patch glance_at(const Sheet& sheet) {
    const int width = std::min(sheet.width, 32);
    const int height = std::min(sheet.height, 32);
    const Bytes layers = read_layers(sheet, open_sheet(sheet).get(), sheet.bounds(), width, height);
    return interpret(sheet, unpack(sheet, layers, width, height), 1);
}

bool mostly_disagree(const Sheet& one, const Sheet& other) {
    const Patch a = glance_at(one);
    const Patch b = glance_at(other);
    int balance = 0;
    for (std::size_t i = 0; i < a.valid.values().size(); ++i) {
        if (a.valid.values()[i] == 0 || b.valid.values()[i] == 0) continue;
        const float apart_m = std::abs(a.planes[0].values()[i] - b.planes[0].values()[i]);
        balance += apart_m > max_disagreement_m ? 1 : -1;
    }
    return balance > 0;
}

}  // namespace

void check_twins(const SheetSet& set, bool heights, Notes& notes) {
    std::map<std::tuple<CrsRef, std::array<double, 6>, int, int>, const Sheet*> last_at;
    for (const Sheet& sheet : set.sheets) {
        const Sheet* under = std::exchange(
            last_at[{sheet.crs, sheet.transform->terms, sheet.width, sheet.height}], &sheet);
        if (!under || !under->in_folder || !sheet.in_folder) continue;
        if (heights && mostly_disagree(*under, sheet)) {
            throw Error(
                "{} and {} cover the same ground, but cannot both be its heights. Unpack them if "
                "need be, and give --dem only the files that are",
                under->name, sheet.name);
        }
        notes.add("hidden", fmt::format("{}, under {}", under->name, sheet.name));
    }
}

}  // namespace overfly::baker
