// A bare start of Node on a module file, to set start-up against.
export {};
