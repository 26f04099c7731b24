// Each block is a chunk of its own, and freed blocks are kept by size until a trim.
export default {
  name: 'keep-by-size',
  create(heap) {
    const spare = new Map();
    return {
      acquire: (bytes) => spare.get(bytes)?.pop() ?? heap.allocate(bytes),
      release(address, bytes) {
        if (!spare.has(bytes)) spare.set(bytes, []);
        spare.get(bytes).push(address);
      },
      trim() {
        for (const address of [...spare.values()].flat()) heap.free(address);
        spare.clear();
      },
    };
  },
};
