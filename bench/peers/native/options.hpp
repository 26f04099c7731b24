// Reading scene.json, and lapilli's names for Vulkan's enumerations.
#pragma once
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "gpu.hpp"

using nlohmann::json;
using std::string;
using std::vector;

inline string readFile(const string& path) {
  std::ifstream in(path, std::ios::binary);
  if (!in) throw std::runtime_error("cannot read " + path);
  std::ostringstream contents;
  contents << in.rdbuf();
  return contents.str();
}

// Bytes stand in scene.json as {"file": name}.
inline string bytesOf(const json& reference) { return readFile(reference.at("file")); }

// A member or element, or null if there is none. Looping over null does nothing.
inline const json NONE;
inline const json& part(const json& from, const char* key) { return from.contains(key) ? from.at(key) : NONE; }
inline const json& element(const json& from, size_t index) { return index < from.size() ? from.at(index) : NONE; }

template <class T> T valueOr(const json& value, T fallback) { return value.is_null() ? fallback : value.get<T>(); }
template <class T> T option(const json& from, const char* key, T fallback) {
  return valueOr(part(from, key), fallback);
}

// Each list is in the order of its Vulkan enumeration, which counts from zero.
using Names = vector<string>;
inline const Names ADDRESS_MODES{"repeat", "mirror-repeat", "clamp-to-edge", "clamp-to-border", "mirror-clamp-to-edge"};
inline const Names BLEND_FACTORS{
    "zero",           "one",                      "src",                 "one-minus-src",
    "dst",            "one-minus-dst",            "src-alpha",           "one-minus-src-alpha",
    "dst-alpha",      "one-minus-dst-alpha",      "constant",            "one-minus-constant",
    "constant-alpha", "one-minus-constant-alpha", "src-alpha-saturated", "src1",
    "one-minus-src1", "src1-alpha",               "one-minus-src1-alpha"};
inline const Names BLEND_OPERATIONS{"add", "subtract", "reverse-subtract", "min", "max"};
inline const Names COMPARES{"never", "less", "equal", "less-equal", "greater", "not-equal", "greater-equal", "always"};
inline const Names FACES{"none", "front", "back", "front-and-back"};
inline const Names FILTERS{"nearest", "linear"};
inline const Names FRONT_FACES{"ccw", "cw"};
inline const Names INDEX_TYPES{"uint16", "uint32"};
inline const Names LOAD_OPS{"load", "clear", "dont-care"};
inline const Names POLYGON_MODES{"fill", "line", "point"};
inline const Names STENCIL_OPERATIONS{"keep",   "zero",           "replace",       "increment-clamp", "decrement-clamp",
                                      "invert", "increment-wrap", "decrement-wrap"};
inline const Names STEP_MODES{"vertex", "instance"};
inline const Names STORE_OPS{"store", "dont-care"};
inline const Names TOPOLOGIES{"point-list",    "line-list",      "line-strip",
                              "triangle-list", "triangle-strip", "triangle-fan"};
inline const Names VIEW_DIMENSIONS{"1d", "2d", "3d", "cube", "1d-array", "2d-array", "cube-array"};

inline int indexIn(const Names& names, const string& name) {
  auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw std::runtime_error("unknown name \"" + name + "\"");
  return int(found - names.begin());
}

template <class T> T pick(const Names& names, const json& value, const string& fallback = "") {
  return T(indexIn(names, valueOr(value, fallback)));
}

inline VkRect2D rectangleOf(const json& from) {
  return {{from.at("x"), from.at("y")}, {from.at("width"), from.at("height")}};
}
