// Runs the scene in the current folder on a Vulkan driver, as lapilli-runner.ts does on lapilli.
// Arguments: NAME SECONDS. Writes the first frame's outputs to NAME.0.out and so on, repeats frames for SECONDS if that
// is not 0, and prints its timings as JSON.
#include <iostream>

#include "commands.hpp"

constexpr size_t FEWEST_FRAMES = 3;

void writeOutputs(const Resources& resources, const json& outputs, const string& runner) {
  for (size_t index = 0; index < outputs.size(); index++) {
    string name = outputs[index].at("name");
    bool isImage = resources.images.contains(name);
    Buffer buffer = isImage ? readImage(resources.gpu, resources.images.at(name), outputs[index])
                            : named(resources.buffers, name);
    std::ofstream(runner + "." + std::to_string(index) + ".out", std::ios::binary).write(buffer.data, buffer.size);
  }
}

json runScene(const json& scene, const string& runner, double seconds) {
  Gpu gpu;
  Resources resources(gpu, scene);
  std::map<string, Pass> passes;
  for (auto& [name, options] : scene.at("passes").items()) passes[name] = createPass(resources, options);

  double start = nowMs();
  std::map<string, Pipeline> pipelines;
  for (auto& [name, options] : scene.at("pipelines").items()) {
    pipelines[name] = createPipeline(resources, passes, options);
  }
  double compileMs = nowMs() - start;

  CommandReader reader(passes, pipelines);
  vector<Step> steps;
  for (auto& parts : scene.at("commands")) steps.push_back(reader.read({resources, parts}));
  Step record = [&](VkCommandBuffer commands) {
    for (auto& step : steps) step(commands);
  };

  start = nowMs();
  gpu.frame(record);
  double firstMs = compileMs + nowMs() - start;
  writeOutputs(resources, scene.at("outputs"), runner);

  vector<double> frames, recordings;
  for (double end = nowMs() + seconds * 1000; seconds > 0 && (frames.size() < FEWEST_FRAMES || nowMs() < end);) {
    start = nowMs();
    recordings.push_back(gpu.frame(record));
    frames.push_back(nowMs() - start);
  }
  return {{"firstMs", firstMs}, {"frameMs", median(frames)}, {"recordMs", median(recordings)}};
}

// Leaves by _Exit, because the driver's threads are still running and nothing was destroyed.
int main(int count, char** arguments) {
  try {
    if (count != 3) throw std::runtime_error("the arguments are NAME and SECONDS");
    std::cout << runScene(json::parse(readFile("scene.json")), arguments[1], std::stod(arguments[2])) << std::endl;
    _Exit(0);
  } catch (const std::exception& error) {
    std::cerr << error.what() << std::endl;
    _Exit(1);
  }
}
