// Stands in for node:fs in the browser bundle.
export {};
