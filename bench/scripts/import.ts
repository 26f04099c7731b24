import { createDevice } from 'lapilli';

if (typeof createDevice !== 'function') throw new Error('The package is not built.');
