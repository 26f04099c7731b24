// A scene's buffers and images, by name.
#pragma once
#include "images.hpp"

template <class T> const T& named(const std::map<string, T>& objects, const string& name) {
  if (!objects.contains(name)) throw std::runtime_error("the scene has no \"" + name + "\" of the kind needed");
  return objects.at(name);
}

struct Resources {
  const Gpu& gpu;
  std::map<string, Buffer> buffers;
  std::map<string, Image> images;
  json views;

  Resources(const Gpu& gpu, const json& scene) : gpu(gpu), views(scene.at("views")) {
    for (auto& [name, contents] : scene.at("buffers").items()) buffers[name] = gpu.createBuffer(bytesOf(contents));
    for (auto& [name, options] : scene.at("images").items()) images[name] = createImage(gpu, options);
  }

  // `name` is that of a view, or of an image for its default view.
  View view(const string& name, bool attached) const {
    const json& options = part(views, name.c_str());
    return createView(gpu, named(images, option(options, "image", name)), options, attached);
  }
};
